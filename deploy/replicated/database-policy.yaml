# Out: the cluster's DNS, and PostgreSQL. Add a "to" for where your database is.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: hydrosched-database
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: hydrosched
  policyTypes: [Egress]
  egress:
    - to:
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: kube-system
      ports:
        - {port: 53, protocol: UDP}
        - {port: 53, protocol: TCP}
    - ports:
        - port: 5432
