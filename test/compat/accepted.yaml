# What the CRDs refuse although the release accepted it, and why that is worth it.
# Each change is a line as hack/compat prints it. Only a tightened bound, pattern or
# rule, or a map that becomes atomic, can be listed, and a line that matches no change fails the check.
- reason: Only Davit writes a status, and what it writes lies within these bounds.
  changes:
  - 'CronExecution v1alpha1 status.active: maximum 2147483647 added'
  - 'CronExecution v1alpha1 status.active: minimum 0 added'
  - 'CronExecution v1alpha1 status.observedGeneration: maximum 9007199254740991 added'
  - 'CronExecution v1alpha1 status.observedGeneration: minimum -1 added'
  - 'EndpointConfig v1alpha1 status.observedGeneration: maximum 9007199254740991 added'
  - 'EndpointConfig v1alpha1 status.observedGeneration: minimum -1 added'
  - 'Execution v1alpha1 status.attempts: maximum 2147483647 added'
  - 'Execution v1alpha1 status.attempts: minimum 0 added'
  - 'Execution v1alpha1 status.duration: maxLength 32 added'
  - 'Execution v1alpha1 status.duration: pattern set to "^([0-9]{1,5}([.][0-9]{1,9})?(ns|us|µs|ms|s|m|h)){1,3}$"'
  - 'Execution v1alpha1 status.observedGeneration: maximum 9007199254740991 added'
  - 'Execution v1alpha1 status.observedGeneration: minimum -1 added'
  - 'Function v1alpha1 status.artifact.size: maximum 9007199254740991 added'
  - 'Function v1alpha1 status.artifact.size: minimum 0 added'
  - 'Function v1alpha1 status.observedGeneration: maximum 9007199254740991 added'
  - 'Function v1alpha1 status.observedGeneration: minimum -1 added'
  - 'Function v1alpha1 status.retainedArtifacts[].size: maximum 9007199254740991 added'
  - 'Function v1alpha1 status.retainedArtifacts[].size: minimum 0 added'
  - 'Tenant v1alpha1 status.observedGeneration: maximum 9007199254740991 added'
  - 'Tenant v1alpha1 status.observedGeneration: minimum -1 added'
  - 'Tenant v1alpha1 status.runner.readyReplicas: maximum 2147483647 added'
  - 'Tenant v1alpha1 status.runner.readyReplicas: minimum 0 added'
  - 'Tenant v1alpha1 status.runner.replicas: maximum 2147483647 added'
  - 'Tenant v1alpha1 status.runner.replicas: minimum 0 added'
- reason: A larger number cannot be decoded. API servers from 1.36 on refuse it already, and older ones stored it.
  changes:
  - 'CronExecution v1alpha1 spec.startingDeadlineSeconds: maximum 2147483647 added'
  - 'CronExecution v1alpha1 spec.template.ttlSecondsAfterFinished: maximum 2147483647 added'
  - 'EndpointConfig v1alpha1 spec.retryPolicy.maxAttempts: maximum 2147483647 added'
  - 'Execution v1alpha1 spec.ttlSecondsAfterFinished: maximum 2147483647 added'
  - 'Function v1alpha1 spec.limits.maxRecursionDepth: maximum 2147483647 added'
  - 'Function v1alpha1 spec.limits.maxStackSize: maximum 2147483647 added'
  - 'Tenant v1alpha1 spec.executions.historyLimit: maximum 2147483647 added'
  - 'Tenant v1alpha1 spec.executions.maxPending: maximum 2147483647 added'
  - 'Tenant v1alpha1 spec.executions.ttlSecondsAfterFinished: maximum 2147483647 added'
  - 'Tenant v1alpha1 spec.runner.maxReplicas: maximum 2147483647 added'
  - 'Tenant v1alpha1 spec.runner.replicas: maximum 2147483647 added'
- reason: Tools that read JSON round a larger number, and it is no different in effect. A stored one goes on working.
  changes:
  - 'EndpointConfig v1alpha1 spec.querySpecs[].maxBytes: maximum 9007199254740991 added'
  - 'EndpointConfig v1alpha1 spec.querySpecs[].minBytes: maximum 9007199254740991 added'
  - 'EndpointConfig v1alpha1 spec.responseMaxBytes: maximum 9007199254740991 added'
  - 'EndpointConfig v1alpha1 spec.retryPolicy.baseBackoffMs: maximum 9007199254740991 added'
  - 'EndpointConfig v1alpha1 spec.retryPolicy.maxBackoffMs: maximum 9007199254740991 added'
  - 'EndpointConfig v1alpha1 spec.retryPolicy.maxRetryDelayMs: maximum 9007199254740991 added'
  - 'EndpointConfig v1alpha1 spec.retryPolicy.rateLimitBackoffMs: maximum 9007199254740991 added'
  - 'EndpointConfig v1alpha1 spec.timeoutMs: maximum 9007199254740991 added'
  - 'EndpointConfig v1alpha1 spec.urlParamSpecs.*.maxBytes: maximum 9007199254740991 added'
  - 'EndpointConfig v1alpha1 spec.urlParamSpecs.*.minBytes: maximum 9007199254740991 added'
  - 'Function v1alpha1 spec.limits.maxLoopIterations: maximum 9007199254740991 added'
- reason: A quantity with a long exponent takes minutes to compare, and no pod can have a negative or larger one.
  changes:
  - 'Tenant v1alpha1 spec.runner.resources.limits: rule 316e2384 added (every value must be a quantity from 0 to below 1Ei, such as 500m or 1Gi)'
  - 'Tenant v1alpha1 spec.runner.resources.requests: rule 316e2384 added (every value must be a quantity from 0 to below 1Ei, such as 500m or 1Gi)'
