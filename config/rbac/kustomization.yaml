apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
- service_account.yaml
- role.yaml # Generated from the markers in controllers/.
- role_binding.yaml
- leader_election_role.yaml
- leader_election_role_binding.yaml
- viewer_role.yaml
- author_role.yaml
- invoker_role.yaml
