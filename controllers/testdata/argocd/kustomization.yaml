# Stands in for an installation of Argo CD.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
- argocd-cm.yaml
components:
- ../../../config/argocd
