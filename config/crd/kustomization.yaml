apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
- bases/davit.dev_cronexecutions.yaml
- bases/davit.dev_endpointconfigs.yaml
- bases/davit.dev_executions.yaml
- bases/davit.dev_functions.yaml
- bases/davit.dev_tenants.yaml
