# Reads a namespace's Functions, EndpointConfigs, Executions and CronExecutions. Bind it with a RoleBinding.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: viewer
  labels:
    rbac.authorization.k8s.io/aggregate-to-view: "true"
    rbac.authorization.k8s.io/aggregate-to-edit: "true"
    rbac.authorization.k8s.io/aggregate-to-admin: "true"
rules:
- apiGroups: [davit.dev]
  resources: [functions, endpointconfigs, executions, cronexecutions]
  verbs: [get, list, watch]
