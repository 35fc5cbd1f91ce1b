apiVersion: v1
kind: Namespace
metadata:
  name: shop
  labels:
    pod-security.kubernetes.io/enforce: restricted
---
apiVersion: davit.dev/v1alpha1
kind: Tenant
metadata:
  name: shop
spec:
  egress:
    hosts: [rates.example.com]
  runner: {replicas: 2}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: authors
  namespace: shop
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: davit-author}
subjects:
- {apiGroup: rbac.authorization.k8s.io, kind: Group, name: shop-team}
