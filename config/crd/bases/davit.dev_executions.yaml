---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: executions.davit.dev
spec:
  group: davit.dev
  names:
    categories:
    - davit
    kind: Execution
    listKind: ExecutionList
    plural: executions
    singular: execution
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.functionRef.name
      name: Function
      type: string
    - jsonPath: .status.phase
      name: Phase
      type: string
    - jsonPath: .status.duration
      name: Duration
      type: string
    - jsonPath: .status.error.reason
      name: Reason
      type: string
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    - jsonPath: .status.runner
      name: Runner
      priority: 1
      type: string
    - jsonPath: .status.conditions[?(@.type=="Ready")].message
      name: Message
      priority: 1
      type: string
    - jsonPath: .status.output
      name: Output
      priority: 1
      type: string
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: |-
          Execution is one run of a Function, with one outcome. To run the Function
          again, create another Execution.
        properties:
          apiVersion:
            description: |-
              APIVersion defines the versioned schema of this representation of an object.
              Servers should convert recognized schemas to the latest internal value, and
              may reject unrecognized values.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#resources
            type: string
          kind:
            description: |-
              Kind is a string value representing the REST resource this object represents.
              Servers may infer this from the endpoint the client submits requests to.
              Cannot be updated.
              In CamelCase.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#types-kinds
            type: string
          metadata:
            type: object
          spec:
            description: Spec says what to run. It cannot be changed.
            properties:
              functionRef:
                description: |-
                  FunctionRef names the Function. The Execution waits up to 10 minutes
                  while that is missing or building.
                properties:
                  name:
                    description: Name is the object's metadata.name.
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    type: string
                required:
                - name
                type: object
              http:
                description: HTTP is the request for a Function with the alga ABI,
                  in place of input.
                properties:
                  body:
                    default: ""
                    description: Body is the request body as text, at most 256 KiB.
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 256 KiB; send a larger body to the
                        Function's URL
                      rule: size(bytes(self)) <= 262144
                  headers:
                    additionalProperties:
                      type: string
                    description: Headers holds the request headers.
                    type: object
                  method:
                    default: GET
                    description: Method is the request's method. The default is GET.
                    maxLength: 32
                    pattern: ^[A-Za-z]+$
                    type: string
                  path:
                    default: /
                    description: Path starts with a slash. The default is /.
                    maxLength: 8192
                    type: string
                    x-kubernetes-validations:
                    - message: must start with /
                      rule: self.startsWith('/')
                  query:
                    additionalProperties:
                      type: string
                    description: Query holds the query parameters, not encoded.
                    type: object
                type: object
              input:
                description: |-
                  Input is the Function's argument: any JSON value of at most 256 KiB and
                  1,000 levels. The API server sorts its keys and rounds integers beyond 64
                  bits, and client-side kubectl apply drops its null members. Where that
                  matters, use inputJSON.
                x-kubernetes-preserve-unknown-fields: true
              inputJSON:
                description: InputJSON is the argument as exact JSON text, in place
                  of input.
                minLength: 1
                type: string
                x-kubernetes-validations:
                - message: must be at most 256 KiB; send larger input to the Function's
                    URL
                  rule: size(bytes(self)) <= 262144
              maxAttempts:
                default: 1
                description: |-
                  MaxAttempts is how often the run may start. Above 1, a run whose runner
                  was lost starts again, so its outbound calls may repeat. A failure of the
                  code is never retried. The default is 1.
                format: int32
                maximum: 100
                minimum: 1
                type: integer
              ttlSecondsAfterFinished:
                description: |-
                  TTLSecondsAfterFinished deletes the Execution this long after it ends.
                  Without it, one made with generateName follows the Tenant's settings and
                  a named one stays. Leave it out in Git: a GitOps tool would create the
                  Execution again, and so run it again.
                format: int32
                maximum: 2147483647
                minimum: 0
                type: integer
            required:
            - functionRef
            type: object
            x-kubernetes-validations:
            - message: is immutable; create another Execution to run again
              rule: self == oldSelf
            - message: set at most one of input, inputJSON and http
              rule: '[has(dyn(self).input), has(self.inputJSON), has(self.http)].filter(set,
                set).size() <= 1'
          status:
            default:
              observedGeneration: -1
              phase: Pending
            description: Status holds the outcome.
            properties:
              attempts:
                description: Attempts is how often the run has started.
                format: int32
                maximum: 2147483647
                minimum: 0
                type: integer
              completedAt:
                description: CompletedAt is when the Execution reached its final phase.
                format: date-time
                type: string
              conditions:
                description: |-
                  Conditions hold Ready, whose message says what is wrong when it is
                  False. Reconciling is present while Davit is still working, and Stalled
                  when trying again cannot help.
                items:
                  description: Condition contains details for one aspect of the current
                    state of this API Resource.
                  properties:
                    lastTransitionTime:
                      description: |-
                        lastTransitionTime is the last time the condition transitioned from one status to another.
                        This should be when the underlying condition changed.  If that is not known, then using the time when the API field changed is acceptable.
                      format: date-time
                      type: string
                    message:
                      description: |-
                        message is a human readable message indicating details about the transition.
                        This may be an empty string.
                      maxLength: 32768
                      type: string
                    observedGeneration:
                      description: |-
                        observedGeneration represents the .metadata.generation that the condition was set based upon.
                        For instance, if .metadata.generation is currently 12, but the .status.conditions[x].observedGeneration is 9, the condition is out of date
                        with respect to the current state of the instance.
                      format: int64
                      minimum: 0
                      type: integer
                    reason:
                      description: |-
                        reason contains a programmatic identifier indicating the reason for the condition's last transition.
                        Producers of specific condition types may define expected values and meanings for this field,
                        and whether the values are considered a guaranteed API.
                        The value should be a CamelCase string.
                        This field may not be empty.
                      maxLength: 1024
                      minLength: 1
                      pattern: ^[A-Za-z]([A-Za-z0-9_,:]*[A-Za-z0-9_])?$
                      type: string
                    status:
                      description: status of the condition, one of True, False, Unknown.
                      enum:
                      - "True"
                      - "False"
                      - Unknown
                      type: string
                    type:
                      description: type of condition in CamelCase or in foo.example.com/CamelCase.
                      maxLength: 316
                      pattern: ^([a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*/)?(([A-Za-z0-9][-A-Za-z0-9_.]*)?[A-Za-z0-9])$
                      type: string
                  required:
                  - lastTransitionTime
                  - message
                  - reason
                  - status
                  - type
                  type: object
                type: array
                x-kubernetes-list-map-keys:
                - type
                x-kubernetes-list-type: map
              digest:
                description: Digest identifies the code that ran, as in the Function's
                  status.artifact.
                type: string
              duration:
                description: Duration is how long the code ran, such as 1.2ms.
                maxLength: 32
                pattern: ^([0-9]{1,5}([.][0-9]{1,9})?(ns|us|µs|ms|s|m|h)){1,3}$
                type: string
              error:
                description: Error says why the Execution failed.
                properties:
                  message:
                    description: Message is for people.
                    type: string
                  reason:
                    description: |-
                      Reason is for programs. The code's own failures are GuestError, Timeout,
                      MemoryLimit, LoopLimit, StackLimit, EgressDenied, InvalidInput,
                      InvalidOutput and OutputTooLarge. Others, such as FunctionNotReady,
                      RunnerLost and QueueFull, come from Davit.
                    type: string
                required:
                - reason
                type: object
              functionUID:
                description: |-
                  FunctionUID is the UID of the Function that ran. Deleting that Function
                  deletes this Execution.
                type: string
              logs:
                description: Logs are the lines that the code logged, up to 16 KiB.
                items:
                  description: LogLine is one line that a Function logged.
                  properties:
                    level:
                      description: Level is debug, info, warn or error.
                      type: string
                    message:
                      description: Message is the line's text.
                      type: string
                  required:
                  - level
                  - message
                  type: object
                type: array
                x-kubernetes-list-type: atomic
              observedGeneration:
                default: -1
                description: |-
                  ObservedGeneration is the metadata.generation that this status
                  describes, or -1 until Davit has seen the object.
                format: int64
                maximum: 9007199254740991
                minimum: -1
                type: integer
              output:
                description: |-
                  Output is what the Function returned, at most 256 KiB. For the alga ABI
                  it is the response envelope.
                nullable: true
                x-kubernetes-preserve-unknown-fields: true
              outputJSON:
                description: |-
                  OutputJSON is the output's exact text. It is set only when the API server
                  cannot keep the value in output, as with an integer beyond 64 bits.
                type: string
              phase:
                description: Phase is Pending, Running, then Completed or Failed.
                  The last two are final.
                enum:
                - Pending
                - Running
                - Completed
                - Failed
                type: string
              runner:
                description: |-
                  Runner is who claimed the latest attempt: the pod's name, an @, and the
                  time at which its process started.
                type: string
              startedAt:
                description: StartedAt is when the latest attempt was claimed.
                format: date-time
                type: string
            type: object
        required:
        - spec
        type: object
    selectableFields:
    - jsonPath: .spec.functionRef.name
    - jsonPath: .status.phase
    served: true
    storage: true
    subresources:
      status: {}
