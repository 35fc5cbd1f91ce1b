# These samples call no host, so they run anywhere. endpoint/ shows an outbound call, and cron/ a schedule.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
- add.yaml
- greet.yaml
