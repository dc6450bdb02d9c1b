# No count of replicas: applying it again would undo the autoscaler's choice.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: hydrosched
spec:
  strategy:
    rollingUpdate:
      maxSurge: 1
      maxUnavailable: 0
  template:
    spec:
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: hydrosched
      containers:
        - name: server
          env:
            - name: HYDROSCHED_STORE
              valueFrom:
                secretKeyRef:
                  name: hydrosched-postgres
                  key: url
