# What platforms do to other people's workloads. It applies in the namespaces of the suite.
apiVersion: admissionregistration.k8s.io/v1
kind: MutatingAdmissionPolicy
metadata:
  name: davit-e2e-workloads
spec:
  reinvocationPolicy: Never
  matchConstraints:
    namespaceSelector:
      matchLabels: {davit.dev/e2e-policies: "true"}
    objectSelector:
      matchLabels: {app.kubernetes.io/managed-by: davit}
    resourceRules:
    - {apiGroups: [apps, batch], apiVersions: [v1], resources: [deployments, jobs], operations: [CREATE, UPDATE]}
  mutations:
  # Images come from a mirror.
  - patchType: ApplyConfiguration
    applyConfiguration:
      expression: |
        Object{spec: Object.spec{template: Object.spec.template{spec: Object.spec.template.spec{
          containers: object.spec.template.spec.containers.filter(c, !c.image.startsWith("$MIRROR")).map(c,
            Object.spec.template.spec.containers{name: c.name, image: "$MIRROR" + c.image})
        }}}}
  # Small CPU requests are raised, as on GKE Autopilot.
  - patchType: ApplyConfiguration
    applyConfiguration:
      expression: |
        Object{spec: Object.spec{template: Object.spec.template{spec: Object.spec.template.spec{
          containers: object.spec.template.spec.containers.filter(c, quantity(c.resources.requests.cpu).isLessThan(quantity("$CPU"))).map(c,
            Object.spec.template.spec.containers{
              name: c.name, resources: Object.spec.template.spec.containers.resources{requests: {"cpu": "$CPU"}}
            })
        }}}}
---
apiVersion: admissionregistration.k8s.io/v1
kind: MutatingAdmissionPolicyBinding
metadata:
  name: davit-e2e-workloads
spec:
  policyName: davit-e2e-workloads
---
# A pod that names no user gets one that its image does not know, as on OpenShift.
apiVersion: admissionregistration.k8s.io/v1
kind: MutatingAdmissionPolicy
metadata:
  name: davit-e2e-users
spec:
  reinvocationPolicy: Never
  matchConstraints:
    namespaceSelector:
      matchLabels: {davit.dev/e2e-policies: "true"}
    resourceRules:
    - {apiGroups: [""], apiVersions: [v1], resources: [pods], operations: [CREATE]}
  matchConditions:
  - {name: no-user, expression: "!object.spec.?securityContext.?runAsUser.hasValue()"}
  mutations:
  - patchType: ApplyConfiguration
    applyConfiguration:
      expression: |
        Object{spec: Object.spec{securityContext: Object.spec.securityContext{runAsUser: $USER, fsGroup: $USER}}}
---
apiVersion: admissionregistration.k8s.io/v1
kind: MutatingAdmissionPolicyBinding
metadata:
  name: davit-e2e-users
spec:
  policyName: davit-e2e-users
