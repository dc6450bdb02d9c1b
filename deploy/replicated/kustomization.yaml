# Two to ten pods on one PostgreSQL database, whose URL is in the secret hydrosched-postgres.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
labels:
  - pairs:
      app.kubernetes.io/name: hydrosched
resources:
  - ../base
  - autoscaler.yaml
  - database-policy.yaml
  - disruption-budget.yaml
patches:
  - path: deployment.yaml
