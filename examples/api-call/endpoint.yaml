# Keep the real Secret out of Git. Davit reads only those with this label.
apiVersion: v1
kind: Secret
metadata:
  name: billing
  labels:
    davit.dev/credential: "true"
stringData:
  token: replace-me
---
apiVersion: davit.dev/v1alpha1
kind: EndpointConfig
metadata:
  name: invoices
spec:
  method: GET
  urlTemplate: https://billing.example.com/customers/{customer}/invoices
  urlParamSpecs:
    customer: {minBytes: 1, maxBytes: 64}
  secretHeaders:
  - name: authorization
    prefix: "Bearer "
    secretKeyRef: {name: billing, key: token}
  timeoutMs: 2000
  retryPolicy:
    maxAttempts: 3
