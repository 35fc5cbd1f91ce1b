apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: manager
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: davit
      app.kubernetes.io/component: manager
  endpoints:
  - port: metrics
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: runners
spec:
  namespaceSelector:
    any: true
  selector:
    matchLabels:
      app.kubernetes.io/managed-by: davit
      app.kubernetes.io/component: runner
  # Above what a runner can export. It bounds a look-alike Service in a tenant's namespace.
  sampleLimit: 10000
  endpoints:
  - port: metrics
