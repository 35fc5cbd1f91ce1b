# The platform applies this. A Tenant is named after its namespace.
apiVersion: davit.dev/v1alpha1
kind: Tenant
metadata:
  name: default
spec:
  egress:
    hosts: [billing.example.com]
