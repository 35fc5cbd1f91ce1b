---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: tenants.davit.dev
spec:
  group: davit.dev
  names:
    categories:
    - davit
    kind: Tenant
    listKind: TenantList
    plural: tenants
    singular: tenant
  scope: Cluster
  versions:
  - additionalPrinterColumns:
    - jsonPath: .status.runner.readyReplicas
      name: Runners
      type: integer
    - jsonPath: .status.conditions[?(@.type=="Ready")].status
      name: Ready
      type: string
    - jsonPath: .status.conditions[?(@.type=="Ready")].message
      name: Message
      type: string
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    - jsonPath: .spec.egress.hosts
      name: Hosts
      priority: 1
      type: string
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: |-
          Tenant is the platform's policy for the namespace of the same name. It is
          cluster-scoped, so that those who write Functions cannot change it. A
          namespace without one gets the defaults, which allow no outbound call.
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
            default: {}
            description: Spec is the policy.
            properties:
              artifacts:
                description: |-
                  Artifacts says where built code is kept. By default it is in ConfigMaps,
                  which hold about 1 MiB after compression.
                properties:
                  oci:
                    description: |-
                      OCI keeps compiled and pulled modules in a registry. Scripts, and modules
                      that come from a ConfigMap, stay in ConfigMaps.
                    properties:
                      repository:
                        description: Repository is registry/path, with no tag, such
                          as reg.example/davit/shop.
                        maxLength: 255
                        type: string
                        x-kubernetes-validations:
                        - message: must look like reg.example/davit/shop, with no
                            scheme or tag
                          rule: self.matches('^[a-zA-Z0-9][-a-zA-Z0-9.]*(:[0-9]+)?(/[a-z0-9][-a-z0-9._]*)+$')
                      secretRef:
                        description: |-
                          SecretRef names a Secret in the Tenant's namespace, labelled
                          davit.dev/credential=true, that may push to and pull from the repository:
                          .dockerconfigjson or .dockercfg holds the login, and ca.crt a private CA
                          in PEM.
                        properties:
                          name:
                            description: Name is the object's metadata.name.
                            maxLength: 253
                            pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                            type: string
                        required:
                        - name
                        type: object
                    required:
                    - repository
                    type: object
                type: object
              builds:
                description: Builds shapes the Jobs that compile AssemblyScript and
                  pull modules.
                properties:
                  resources:
                    description: |-
                      Resources are the CPU and memory of each container of a build. They are
                      laid over Davit's defaults, resource by resource. Without them, a build
                      fits itself to the namespace's LimitRanges.
                    properties:
                      limits:
                        additionalProperties:
                          anyOf:
                          - type: integer
                          - type: string
                          pattern: ^(\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))(([KMGTPE]i)|[numkMGTPE]|([eE](\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))))?$
                          x-kubernetes-int-or-string: true
                        description: 'Limits are what the container may use at most,
                          such as memory: 1Gi.'
                        maxProperties: 8
                        type: object
                        x-kubernetes-validations:
                        - message: every value must be a quantity from 0 to below
                            1Ei, such as 500m or 1Gi
                          rule: 'self.all(name, type(self[name]) == int ? self[name]
                            >= 0 : size(self[name]) <= 32 && !self[name].startsWith(''-'')
                            && !self[name].matches(''[eE]....'') && quantity(self[name]).isLessThan(quantity(''1Ei'')))'
                      requests:
                        additionalProperties:
                          anyOf:
                          - type: integer
                          - type: string
                          pattern: ^(\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))(([KMGTPE]i)|[numkMGTPE]|([eE](\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))))?$
                          x-kubernetes-int-or-string: true
                        description: 'Requests are what the scheduler reserves, such
                          as cpu: 100m.'
                        maxProperties: 8
                        type: object
                        x-kubernetes-validations:
                        - message: every value must be a quantity from 0 to below
                            1Ei, such as 500m or 1Gi
                          rule: 'self.all(name, type(self[name]) == int ? self[name]
                            >= 0 : size(self[name]) <= 32 && !self[name].startsWith(''-'')
                            && !self[name].matches(''[eE]....'') && quantity(self[name]).isLessThan(quantity(''1Ei'')))'
                    type: object
                type: object
              egress:
                description: Egress lists where Functions may connect. By default,
                  nowhere.
                properties:
                  cidrs:
                    description: |-
                      CIDRs are the non-public ranges, such as 10.96.0.0/12, to which an allowed
                      host may resolve. Other loopback, private and link-local addresses are
                      refused.
                    items:
                      maxLength: 64
                      type: string
                      x-kubernetes-validations:
                      - message: must be an address range such as 10.96.0.0/12
                        rule: isCIDR(self)
                    maxItems: 256
                    type: array
                    x-kubernetes-list-type: atomic
                  hosts:
                    description: |-
                      Hosts are the names that Functions may call, each with its subdomains.
                      An IP address allows that very address, even a private one.
                    items:
                      maxLength: 254
                      type: string
                      x-kubernetes-validations:
                      - message: must be a host name or an IP address, with no scheme,
                          port, path or *; a name covers its subdomains
                        rule: isIP(self) || self.matches('^([-_\\pL\\pM\\pN]+[.]?)+$')
                    maxItems: 256
                    type: array
                    x-kubernetes-list-type: atomic
                type: object
              executions:
                default: {}
                description: Executions bounds how many Executions the namespace keeps.
                properties:
                  historyLimit:
                    default: 100
                    description: |-
                      HistoryLimit is how many finished Executions made with generateName each
                      Function keeps. The oldest go first, within about a minute. The default
                      is 100.
                    format: int32
                    maximum: 2147483647
                    minimum: 0
                    type: integer
                  maxPending:
                    default: 1000
                    description: |-
                      MaxPending is how many Executions may wait at once. Further ones fail with
                      QueueFull after a few seconds. The default is 1000.
                    format: int32
                    maximum: 2147483647
                    minimum: 1
                    type: integer
                  ttlSecondsAfterFinished:
                    default: 86400
                    description: |-
                      TTLSecondsAfterFinished deletes an Execution made with generateName this
                      long after it ends, unless it sets its own. The default is 86400, a day.
                    format: int32
                    maximum: 2147483647
                    minimum: 0
                    type: integer
                type: object
              limits:
                default: {}
                description: Limits cap the limits of every Function.
                properties:
                  maxMemory:
                    anyOf:
                    - type: integer
                    - type: string
                    default: 512Mi
                    description: MaxMemory caps each Function's limits.memory. The
                      default is 512Mi.
                    pattern: ^(\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))(([KMGTPE]i)|[numkMGTPE]|([eE](\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))))?$
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: must be a size from 1Mi to 4Gi, such as 128Mi
                      rule: 'type(self) == int ? self >= 1048576 && self <= 4294967296
                        : self.matches(''^[0-9.]{1,12}([KMG]i|[kMG])?$'') && isQuantity(self)
                        && !quantity(self).isLessThan(quantity(''1Mi'')) && !quantity(self).isGreaterThan(quantity(''4Gi''))'
                  maxTimeout:
                    default: 60s
                    description: MaxTimeout caps each Function's limits.timeout. The
                      default is 60s.
                    type: string
                    x-kubernetes-validations:
                    - message: must be a duration from 1ms to 24h, such as 500ms or
                        1m30s
                      rule: self.matches('^([0-9]{1,6}([.][0-9]{1,9})?(ms|s|m|h)){1,3}$')
                        && duration(self) >= duration('1ms') && duration(self) <=
                        duration('24h')
                type: object
              registries:
                description: |-
                  Registries are where a Function's sourceFrom.oci may point, each as host
                  or host:port. By default, nowhere.
                items:
                  maxLength: 259
                  type: string
                  x-kubernetes-validations:
                  - message: must be a host or host:port, such as reg.example, with
                      no scheme or path
                    rule: self.matches('^[a-zA-Z0-9][-a-zA-Z0-9.]*(:[0-9]+)?$')
                maxItems: 64
                type: array
                x-kubernetes-list-type: atomic
              runner:
                default: {}
                description: Runner shapes the Deployment that runs the Functions.
                properties:
                  maxReplicas:
                    description: MaxReplicas lets a HorizontalPodAutoscaler add pods,
                      up to this number.
                    format: int32
                    maximum: 2147483647
                    minimum: 1
                    type: integer
                  nodeSelector:
                    additionalProperties:
                      type: string
                    description: NodeSelector keeps the pods on nodes with these labels.
                    type: object
                  replicas:
                    default: 1
                    description: |-
                      Replicas is the number of pods, or the least number when maxReplicas is
                      set. The default is 1.
                    format: int32
                    maximum: 2147483647
                    minimum: 1
                    type: integer
                  resources:
                    description: |-
                      Resources are the CPU and memory of each pod. They are laid over Davit's
                      defaults, resource by resource.
                    properties:
                      limits:
                        additionalProperties:
                          anyOf:
                          - type: integer
                          - type: string
                          pattern: ^(\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))(([KMGTPE]i)|[numkMGTPE]|([eE](\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))))?$
                          x-kubernetes-int-or-string: true
                        description: 'Limits are what the container may use at most,
                          such as memory: 1Gi.'
                        maxProperties: 8
                        type: object
                        x-kubernetes-validations:
                        - message: every value must be a quantity from 0 to below
                            1Ei, such as 500m or 1Gi
                          rule: 'self.all(name, type(self[name]) == int ? self[name]
                            >= 0 : size(self[name]) <= 32 && !self[name].startsWith(''-'')
                            && !self[name].matches(''[eE]....'') && quantity(self[name]).isLessThan(quantity(''1Ei'')))'
                      requests:
                        additionalProperties:
                          anyOf:
                          - type: integer
                          - type: string
                          pattern: ^(\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))(([KMGTPE]i)|[numkMGTPE]|([eE](\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))))?$
                          x-kubernetes-int-or-string: true
                        description: 'Requests are what the scheduler reserves, such
                          as cpu: 100m.'
                        maxProperties: 8
                        type: object
                        x-kubernetes-validations:
                        - message: every value must be a quantity from 0 to below
                            1Ei, such as 500m or 1Gi
                          rule: 'self.all(name, type(self[name]) == int ? self[name]
                            >= 0 : size(self[name]) <= 32 && !self[name].startsWith(''-'')
                            && !self[name].matches(''[eE]....'') && quantity(self[name]).isLessThan(quantity(''1Ei'')))'
                    type: object
                  runtimeClassName:
                    description: RuntimeClassName runs the pods in another container
                      runtime, such as gVisor.
                    maxLength: 253
                    type: string
                  tolerations:
                    description: Tolerations let the pods run on tainted nodes.
                    items:
                      description: |-
                        The pod this Toleration is attached to tolerates any taint that matches
                        the triple <key,value,effect> using the matching operator <operator>.
                      properties:
                        effect:
                          description: |-
                            Effect indicates the taint effect to match. Empty means match all taint effects.
                            When specified, allowed values are NoSchedule, PreferNoSchedule and NoExecute.
                          type: string
                        key:
                          description: |-
                            Key is the taint key that the toleration applies to. Empty means match all taint keys.
                            If the key is empty, operator must be Exists; this combination means to match all values and all keys.
                          type: string
                        operator:
                          description: |-
                            Operator represents a key's relationship to the value.
                            Valid operators are Exists, Equal, Lt, and Gt. Defaults to Equal.
                            Exists is equivalent to wildcard for value, so that a pod can
                            tolerate all taints of a particular category.
                            Lt and Gt perform numeric comparisons (requires feature gate TaintTolerationComparisonOperators).
                          type: string
                        tolerationSeconds:
                          description: |-
                            TolerationSeconds represents the period of time the toleration (which must be
                            of effect NoExecute, otherwise this field is ignored) tolerates the taint. By default,
                            it is not set, which means tolerate the taint forever (do not evict). Zero and
                            negative values will be treated as 0 (evict immediately) by the system.
                          format: int64
                          type: integer
                        value:
                          description: |-
                            Value is the taint value the toleration matches to.
                            If the operator is Exists, the value should be empty, otherwise just a regular string.
                          type: string
                      type: object
                    type: array
                    x-kubernetes-list-type: atomic
                type: object
                x-kubernetes-validations:
                - fieldPath: .maxReplicas
                  message: cannot be less than replicas
                  rule: '!has(self.maxReplicas) || self.maxReplicas >= self.replicas'
            type: object
          status:
            default:
              observedGeneration: -1
            description: Status tells how the namespace's runner is doing.
            properties:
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
              observedGeneration:
                default: -1
                description: |-
                  ObservedGeneration is the metadata.generation that this status
                  describes, or -1 until Davit has seen the object.
                format: int64
                maximum: 9007199254740991
                minimum: -1
                type: integer
              runner:
                description: |-
                  Runner counts the runner's pods. It is absent while the namespace has no
                  Function, and so no runner.
                properties:
                  readyReplicas:
                    description: ReadyReplicas is how many pods take calls.
                    format: int32
                    maximum: 2147483647
                    minimum: 0
                    type: integer
                  replicas:
                    description: Replicas is how many pods there should be.
                    format: int32
                    maximum: 2147483647
                    minimum: 0
                    type: integer
                required:
                - readyReplicas
                - replicas
                type: object
            type: object
        type: object
        x-kubernetes-validations:
        - message: 'metadata.name must be the name of a namespace: at most 63 characters,
            and no dots'
          rule: size(self.metadata.name) <= 63 && !self.metadata.name.contains('.')
    served: true
    storage: true
    subresources:
      status: {}
