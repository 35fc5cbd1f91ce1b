# Has the Prometheus Operator scrape Davit, and offers Grafana's sidecar a
# dashboard: kubectl apply -k config/prometheus
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: davit-system
namePrefix: davit-
labels:
- pairs:
    app.kubernetes.io/part-of: davit
resources:
- service.yaml
- monitors.yaml
configMapGenerator:
- name: dashboard
  files: [davit.json=dashboard.json]
  options:
    disableNameSuffixHash: true
    labels:
      grafana_dashboard: "1"
