---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: cronexecutions.davit.dev
spec:
  group: davit.dev
  names:
    categories:
    - davit
    kind: CronExecution
    listKind: CronExecutionList
    plural: cronexecutions
    singular: cronexecution
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.template.functionRef.name
      name: Function
      type: string
    - jsonPath: .spec.schedule
      name: Schedule
      type: string
    - jsonPath: .status.lastScheduleTime
      name: Last
      type: date
    - jsonPath: .status.conditions[?(@.type=="Ready")].status
      name: Ready
      type: string
    - jsonPath: .status.conditions[?(@.type=="Ready")].message
      name: Message
      type: string
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    - jsonPath: .spec.timeZone
      name: Zone
      priority: 1
      type: string
    - jsonPath: .status.active
      name: Active
      priority: 1
      type: integer
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: |-
          CronExecution creates Executions on a schedule, as a CronJob creates Jobs.
          Deleting it deletes them.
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
            description: Spec says what to run, and when.
            properties:
              concurrencyPolicy:
                default: Allow
                description: |-
                  ConcurrencyPolicy says what happens when a run is due before the last has
                  finished: Allow starts it, Forbid holds it back until then, and Replace
                  cancels the last. The default is Allow.
                enum:
                - Allow
                - Forbid
                - Replace
                type: string
              failedExecutionsHistoryLimit:
                default: 1
                description: |-
                  FailedExecutionsHistoryLimit is how many Failed Executions are kept. The
                  default is 1.
                format: int32
                maximum: 1000
                minimum: 0
                type: integer
              schedule:
                description: |-
                  Schedule is minute, hour, day of the month, month and day of the week,
                  such as "*/5 * * * *"; or @hourly, @daily, @weekly, @monthly or @yearly;
                  or an interval, such as "@every 90s". Sunday is 0 or 7. A new schedule
                  counts from its edit.
                maxLength: 512
                type: string
                x-kubernetes-validations:
                - message: must be five fields such as '*/5 * * * *', a name such
                    as @daily, or an interval such as '@every 90s' or '@every 24h',
                    in h, m and s; a zone goes in timeZone
                  rule: self.matches('^ *(([-*?,/0-9a-zA-Z]+ +){4}[-*?,/0-9a-zA-Z]+|@(yearly|annually|monthly|weekly|daily|midnight|hourly|every
                    ([0-9]{1,6}[hms]){1,3})) *$')
              startingDeadlineSeconds:
                description: |-
                  StartingDeadlineSeconds skips a run that could not start this soon after
                  its time. Without it, the latest missed run starts however late.
                format: int32
                maximum: 2147483647
                minimum: 1
                type: integer
              successfulExecutionsHistoryLimit:
                default: 3
                description: |-
                  SuccessfulExecutionsHistoryLimit is how many Completed Executions are
                  kept. The default is 3.
                format: int32
                maximum: 1000
                minimum: 0
                type: integer
              suspend:
                description: Suspend stops new runs. Those that have started go on.
                type: boolean
              template:
                description: Template is the spec of each Execution.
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
                    description: HTTP is the request for a Function with the alga
                      ABI, in place of input.
                    properties:
                      body:
                        default: ""
                        description: Body is the request body as text, at most 256
                          KiB.
                        type: string
                        x-kubernetes-validations:
                        - message: must be at most 256 KiB; send a larger body to
                            the Function's URL
                          rule: size(bytes(self)) <= 262144
                      headers:
                        additionalProperties:
                          type: string
                        description: Headers holds the request headers.
                        type: object
                      method:
                        default: GET
                        description: Method is the request's method. The default is
                          GET.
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
                    description: InputJSON is the argument as exact JSON text, in
                      place of input.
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
                - message: set at most one of input, inputJSON and http
                  rule: '[has(dyn(self).input), has(self.inputJSON), has(self.http)].filter(set,
                    set).size() <= 1'
              timeZone:
                description: |-
                  TimeZone is the IANA name of the schedule's zone, such as Europe/Berlin.
                  The default is UTC.
                maxLength: 64
                type: string
            required:
            - schedule
            - template
            type: object
          status:
            default:
              observedGeneration: -1
            description: Status tells of the last run and the next.
            properties:
              active:
                description: Active is how many of its Executions are Pending or Running.
                format: int32
                maximum: 2147483647
                minimum: 0
                type: integer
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
              lastScheduleTime:
                description: |-
                  LastScheduleTime is the time for which the latest Execution was created.
                  No time up to this one runs again.
                format: date-time
                type: string
              lastSuccessfulTime:
                description: LastSuccessfulTime is when one of its Executions last
                  completed.
                format: date-time
                type: string
              nextScheduleTime:
                description: NextScheduleTime is when the next run is due. It is absent
                  while suspended.
                format: date-time
                type: string
              observedGeneration:
                default: -1
                description: |-
                  ObservedGeneration is the metadata.generation that this status
                  describes, or -1 until Davit has seen the object.
                format: int64
                maximum: 9007199254740991
                minimum: -1
                type: integer
              observedSchedule:
                description: ObservedSchedule is the spec.schedule that Davit last
                  saw.
                type: string
              observedTimeZone:
                description: ObservedTimeZone is the spec.timeZone that Davit last
                  saw.
                type: string
              scheduleEditTime:
                description: |-
                  ScheduleEditTime is when the schedule or its time zone was last edited.
                  No run is made up for a time before it.
                format: date-time
                type: string
            type: object
        required:
        - spec
        type: object
    served: true
    storage: true
    subresources:
      status: {}
