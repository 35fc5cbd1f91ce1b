# Teaches Argo CD the health of Davit's kinds. List it under components where you install Argo CD.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
configMapGenerator:
- name: argocd-cm
  behavior: merge
  files:
  - resource.customizations.health.davit.dev_CronExecution=health.lua
  - resource.customizations.health.davit.dev_EndpointConfig=health.lua
  - resource.customizations.health.davit.dev_Execution=health.lua
  - resource.customizations.health.davit.dev_Function=health.lua
  - resource.customizations.health.davit.dev_Tenant=health.lua
