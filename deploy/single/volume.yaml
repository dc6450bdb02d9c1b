# Block storage: SQLite's locks do not work on a network file system.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: hydrosched
  labels:
    app.kubernetes.io/name: hydrosched
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 10Gi
