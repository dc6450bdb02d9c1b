# What both overlays share. It needs the secrets hydrosched-tls and hydrosched-tokens.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
labels:
  - pairs:
      app.kubernetes.io/name: hydrosched
    includeSelectors: true
resources:
  - deployment.yaml
  - network-policy.yaml
  - service.yaml
