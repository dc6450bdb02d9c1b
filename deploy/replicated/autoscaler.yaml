# While jobs wait, every replica's cores are busy, so the load on them follows the queue.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: hydrosched
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: hydrosched
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 60
  # A job that is handed back starts again, so pods leave slowly.
  behavior:
    scaleDown:
      stabilizationWindowSeconds: 600
      policies:
        - type: Pods
          value: 1
          periodSeconds: 120
