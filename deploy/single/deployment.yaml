apiVersion: apps/v1
kind: Deployment
metadata:
  name: hydrosched
spec:
  replicas: 1
  # The old pod must let go of the volume first.
  strategy:
    type: Recreate
  template:
    spec:
      containers:
        - name: server
          env:
            - name: HYDROSCHED_STORE
              value: sqlite:/var/lib/hydrosched/jobs.db
          volumeMounts:
            - name: jobs
              mountPath: /var/lib/hydrosched
      volumes:
        - name: jobs
          persistentVolumeClaim:
            claimName: hydrosched
