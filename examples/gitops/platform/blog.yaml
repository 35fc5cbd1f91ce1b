apiVersion: v1
kind: Namespace
metadata:
  name: blog
  labels:
    pod-security.kubernetes.io/enforce: restricted
---
apiVersion: davit.dev/v1alpha1
kind: Tenant
metadata:
  name: blog
spec:
  # No egress is listed, so this tenant can call nothing.
  limits: {maxTimeout: 10s, maxMemory: 128Mi}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: authors
  namespace: blog
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: davit-author}
subjects:
- {apiGroup: rbac.authorization.k8s.io, kind: Group, name: blog-team}
