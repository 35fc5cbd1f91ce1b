apiVersion: davit.dev/v1alpha1
kind: Tenant
metadata: {name: shop}
spec:
  egress: {hosts: [crm.example.com]}
