# An API server repeats nested JSON objects in an object's managed fields, four levels further down, and
# stores those unchecked. Past the 10,000 levels that it decodes, it can then neither list the kind, for
# any tenant, nor delete that object. A CRD's own rules are not allowed the cost of finding such input.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: nesting
spec:
  failurePolicy: Fail
  matchConstraints:
    resourceRules:
    - apiGroups: [davit.dev]
      apiVersions: ["*"]
      operations: [CREATE]
      resources: [executions]
    - apiGroups: [davit.dev]
      apiVersions: ["*"]
      operations: [CREATE, UPDATE]
      resources: [cronexecutions, executions/status]
  variables:
  - name: json
    expression: >-
      request.kind.kind == 'CronExecution' ? dyn(object).spec.template.?input.orValue(0) :
      request.operation == 'CREATE' ? dyn(object).spec.?input.orValue(0) : dyn(object).?status.?output.orValue(0)
  # CEL cannot recurse, so this follows ten levels, and the validation counts the objects.
  - name: nested
    expression: >-
      [variables.json].exists(v,
      type(v) == map && v.map(k, v[k]).exists(v,
      type(v) == map && v.map(k, v[k]).exists(v,
      type(v) == map && v.map(k, v[k]).exists(v,
      type(v) == map && v.map(k, v[k]).exists(v,
      type(v) == map && v.map(k, v[k]).exists(v,
      type(v) == map && v.map(k, v[k]).exists(v,
      type(v) == map && v.map(k, v[k]).exists(v,
      type(v) == map && v.map(k, v[k]).exists(v,
      type(v) == map && v.map(k, v[k]).exists(v,
      type(v) == map))))))))))
  validations:
  - expression: "!variables.nested || size('%s'.format([variables.json]).split('{')) <= 9000"
    message: the input or output holds more than 9,000 JSON objects and nests them deeply; flatten it, or send it as inputJSON
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: nesting
spec:
  policyName: nesting
  validationActions: [Deny]
