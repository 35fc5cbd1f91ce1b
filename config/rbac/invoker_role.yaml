# Calls a namespace's Functions and reads the outcomes, but not the code. Bind it with a RoleBinding.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: invoker
  labels:
    rbac.authorization.k8s.io/aggregate-to-edit: "true"
    rbac.authorization.k8s.io/aggregate-to-admin: "true"
rules:
- apiGroups: [davit.dev]
  resources: [functions/invoke]
  verbs: [create]
- apiGroups: [davit.dev]
  resources: [executions]
  verbs: [get, list, watch, create]
