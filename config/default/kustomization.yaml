# Installs Davit on Kubernetes 1.31 or later: kubectl apply -k config/default
#
# To use your own registry, rename the two images in an overlay:
#
#   resources: [path/to/config/default]
#   images:
#   - {name: davit, newName: reg.example/davit, newTag: v1}
#   - {name: davit-builder, newName: reg.example/davit-builder, newTag: v1}
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: davit-system
namePrefix: davit-
labels:
- pairs:
    app.kubernetes.io/part-of: davit
resources:
- ../crd
- ../admission
- ../rbac
- ../manager
