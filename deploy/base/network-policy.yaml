# In: labelled callers of this namespace, and Prometheus. Out: nothing.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: hydrosched
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: hydrosched
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        # As an expression, because kustomize adds the server's own label to every matchLabels.
        - podSelector:
            matchExpressions:
              - key: hydrosched-client
                operator: In
                values: ["true"]
      ports:
        - port: grpc
    - from:
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: monitoring
      ports:
        - port: http
