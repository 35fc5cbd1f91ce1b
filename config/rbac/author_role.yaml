# Writes and calls a namespace's Functions, but no status and no Tenant. Bind it with a RoleBinding.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: author
  labels:
    rbac.authorization.k8s.io/aggregate-to-edit: "true"
    rbac.authorization.k8s.io/aggregate-to-admin: "true"
rules:
- apiGroups: [davit.dev]
  resources: [functions, endpointconfigs, executions, cronexecutions]
  verbs: [get, list, watch, create, update, patch, delete, deletecollection]
- apiGroups: [davit.dev]
  resources: [functions/invoke]
  verbs: [create]
