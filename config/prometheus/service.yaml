apiVersion: v1
kind: Service
metadata:
  name: manager-metrics
  labels:
    app.kubernetes.io/name: davit
    app.kubernetes.io/component: manager
spec:
  selector:
    app.kubernetes.io/name: davit
    app.kubernetes.io/component: manager
  ports:
  - name: metrics
    port: 8080
    targetPort: metrics
