apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: hydrosched
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: hydrosched
