---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: functions.davit.dev
spec:
  group: davit.dev
  names:
    categories:
    - davit
    kind: Function
    listKind: FunctionList
    plural: functions
    shortNames:
    - fn
    singular: function
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.language
      name: Language
      type: string
    - jsonPath: .status.phase
      name: Phase
      type: string
    - jsonPath: .status.conditions[?(@.type=="Ready")].status
      name: Ready
      type: string
    - jsonPath: .status.conditions[?(@.type=="Ready")].message
      name: Message
      type: string
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    - jsonPath: .status.abi
      name: ABI
      priority: 1
      type: string
    - jsonPath: .status.url
      name: URL
      priority: 1
      type: string
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: |-
          Function is a piece of extension code that Davit builds and serves. Call it
          by creating an Execution, or over HTTP at status.url.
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
            description: Spec is the code and what it may do.
            properties:
              access:
                default: Authenticated
                description: |-
                  Access says who may call status.url. Authenticated asks for a Kubernetes
                  token with the audience "davit", whose user may create functions/invoke.
                  Public admits anyone who reaches the runner, as webhooks need.
                enum:
                - Authenticated
                - Public
                type: string
              description:
                description: Description says what the Function is for. Davit only
                  shows it.
                maxLength: 16384
                type: string
              endpoints:
                description: |-
                  Endpoints are the names that the code may pass to endpoint(), each bound
                  to an EndpointConfig. The code can call no other.
                items:
                  description: EndpointBinding gives an EndpointConfig a name inside
                    one Function.
                  properties:
                    endpointConfigRef:
                      description: |-
                        EndpointConfigRef names the EndpointConfig to call. The default is the
                        one called like this binding.
                      properties:
                        name:
                          description: Name is the object's metadata.name.
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                          type: string
                      required:
                      - name
                      type: object
                    name:
                      description: Name is what the code passes to endpoint().
                      maxLength: 253
                      minLength: 1
                      type: string
                  required:
                  - name
                  type: object
                  x-kubernetes-validations:
                  - fieldPath: .endpointConfigRef
                    message: is required, because no EndpointConfig can have this
                      endpoint's name
                    rule: has(self.endpointConfigRef) || self.name.matches('^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$')
                maxItems: 64
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              language:
                description: |-
                  Language is what the code is written in: javascript or typescript (an ES
                  module with a default export), assemblyscript, or wasm (a built module).
                  Changing it builds the Function again.
                enum:
                - javascript
                - typescript
                - assemblyscript
                - wasm
                type: string
              limits:
                default: {}
                description: Limits bound each call. The Tenant's limits cap them.
                properties:
                  maxLoopIterations:
                    default: 1000000
                    description: |-
                      MaxLoopIterations is how often the loops of one activation of a
                      JavaScript function may turn in all. Past it the call fails with
                      LoopLimit. The default is 1000000.
                    format: int64
                    maximum: 9007199254740991
                    minimum: 1
                    type: integer
                  maxRecursionDepth:
                    default: 512
                    description: |-
                      MaxRecursionDepth is how deeply JavaScript calls may nest. Past it the
                      call fails with StackLimit. The default is 512.
                    format: int32
                    maximum: 2147483647
                    minimum: 1
                    type: integer
                  maxStackSize:
                    default: 10240
                    description: |-
                      MaxStackSize is how many slots the JavaScript stack may hold. Past it the
                      call fails with StackLimit. The default is 10240.
                    format: int32
                    maximum: 2147483647
                    minimum: 1
                    type: integer
                  memory:
                    anyOf:
                    - type: integer
                    - type: string
                    default: 128Mi
                    description: |-
                      Memory is how much a call may hold, from 1Mi to 4Gi. Past it the call
                      fails with MemoryLimit. The default is 128Mi.
                    pattern: ^(\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))(([KMGTPE]i)|[numkMGTPE]|([eE](\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))))?$
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: must be a size from 1Mi to 4Gi, such as 128Mi
                      rule: 'type(self) == int ? self >= 1048576 && self <= 4294967296
                        : self.matches(''^[0-9.]{1,12}([KMG]i|[kMG])?$'') && isQuantity(self)
                        && !quantity(self).isLessThan(quantity(''1Mi'')) && !quantity(self).isGreaterThan(quantity(''4Gi''))'
                  timeout:
                    default: 10s
                    description: |-
                      Timeout is how long a call may take, waiting included, such as 500ms or
                      1m30s. Past it the call fails with Timeout. The default is 10s.
                    type: string
                    x-kubernetes-validations:
                    - message: must be a duration from 1ms to 24h, such as 500ms or
                        1m30s
                      rule: self.matches('^([0-9]{1,6}([.][0-9]{1,9})?(ms|s|m|h)){1,3}$')
                        && duration(self) >= duration('1ms') && duration(self) <=
                        duration('24h')
                type: object
              source:
                description: |-
                  Source is the code itself, at most 512 KiB. Changing it builds the
                  Function again. Set either this or sourceFrom.
                minLength: 1
                type: string
                x-kubernetes-validations:
                - message: must be at most 512 KiB; move larger code to sourceFrom
                  rule: size(bytes(self)) <= 524288
              sourceFrom:
                description: |-
                  SourceFrom reads the code from a ConfigMap or an OCI registry. Set either
                  this or source.
                properties:
                  configMapKeyRef:
                    description: |-
                      ConfigMapKeyRef reads the code from a key of a ConfigMap's data or
                      binaryData. Editing that key builds the Function again.
                    properties:
                      key:
                        description: Key is the entry to read.
                        maxLength: 253
                        pattern: ^[-._a-zA-Z0-9]+$
                        type: string
                      name:
                        description: Name is the object's metadata.name.
                        maxLength: 253
                        pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                        type: string
                    required:
                    - key
                    - name
                    type: object
                  oci:
                    description: |-
                      OCI pulls a built module of at most 32 MiB from a registry that the
                      Tenant lists. The language must be wasm.
                    properties:
                      reference:
                        description: |-
                          Reference is registry/repository:tag or registry/repository@digest. A tag
                          is resolved once for each generation of the Function.
                        maxLength: 512
                        type: string
                        x-kubernetes-validations:
                        - message: must look like reg.example/team/module:1, with
                            no scheme
                          rule: self.matches('^[a-zA-Z0-9][-a-zA-Z0-9.]*(:[0-9]+)?(/[a-z0-9][-a-z0-9._]*)+(:[a-zA-Z0-9_][-a-zA-Z0-9._]*)?(@sha256:[a-f0-9]{64})?$')
                      secretRef:
                        description: |-
                          SecretRef names a Secret, labelled davit.dev/credential=true, that may
                          pull the module: .dockerconfigjson or .dockercfg holds the login, and
                          ca.crt a private CA in PEM. Either key may be absent.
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
                    - reference
                    type: object
                type: object
                x-kubernetes-validations:
                - message: set exactly one of configMapKeyRef and oci
                  rule: has(self.configMapKeyRef) != has(self.oci)
              updateStrategy:
                default: KeepServing
                description: |-
                  UpdateStrategy says what calls get after the code changes. KeepServing
                  runs the last good build until the new one is Ready, also if the new one
                  fails. Recreate stops serving at once.
                enum:
                - KeepServing
                - Recreate
                type: string
            required:
            - language
            type: object
            x-kubernetes-validations:
            - message: set exactly one of source and sourceFrom
              rule: has(self.source) != has(self.sourceFrom)
            - fieldPath: .source
              message: a wasm module cannot be inline; use sourceFrom.configMapKeyRef
                or sourceFrom.oci
              rule: self.language != 'wasm' || !has(self.source)
            - fieldPath: .language
              message: must be wasm, because sourceFrom.oci names a built module
              rule: self.language == 'wasm' || !has(self.sourceFrom) || !has(self.sourceFrom.oci)
          status:
            default:
              observedGeneration: -1
              phase: Pending
            description: Status tells how the build went and what serves calls now.
            properties:
              abi:
                description: |-
                  ABI is the contract of the code that serves, as detected when it was
                  built: mechanics, handle, alga or wasi.
                enum:
                - mechanics
                - handle
                - alga
                - wasi
                type: string
              artifact:
                description: |-
                  Artifact is the build that serves calls now. Without one, calls fail
                  with FunctionNotReady.
                properties:
                  abi:
                    description: ABI is the contract that the code follows.
                    enum:
                    - mechanics
                    - handle
                    - alga
                    - wasi
                    type: string
                  buildKey:
                    description: BuildKey is a hash of the language, code and toolchain
                      that it came from.
                    type: string
                  configMap:
                    description: |-
                      ConfigMap names the ConfigMap that records the build. It holds the code
                      too, unless oci is set.
                    type: string
                  digest:
                    description: |-
                      Digest is the SHA-256 of the built code, as sha256:<hex>. Runners check
                      it before they run anything.
                    type: string
                  oci:
                    description: OCI is the reference, by digest, of the OCI artifact
                      that holds the code.
                    type: string
                  pullSecret:
                    description: PullSecret names the Secret with which runners pull
                      oci.
                    type: string
                  size:
                    description: Size is the length of the built code in bytes, before
                      compression.
                    format: int64
                    maximum: 9007199254740991
                    minimum: 0
                    type: integer
                required:
                - digest
                type: object
              buildKey:
                description: |-
                  BuildKey is a hash of the current language, code and toolchain. The
                  current code serves when artifact.buildKey equals it.
                type: string
              compileError:
                description: |-
                  CompileError is what the compiler said about the current code, with line
                  and column. A long report is cut short.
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
              observedGeneration:
                default: -1
                description: |-
                  ObservedGeneration is the metadata.generation that this status
                  describes, or -1 until Davit has seen the object.
                format: int64
                maximum: 9007199254740991
                minimum: -1
                type: integer
              phase:
                description: |-
                  Phase is how far the current spec has come: Pending, Compiling, then
                  Ready or Failed. An older build may serve meanwhile; see artifact.
                enum:
                - Pending
                - Compiling
                - Ready
                - Failed
                type: string
              resolvedSource:
                description: |-
                  ResolvedSource is sourceFrom.oci.reference pinned to the digest that it
                  had for this generation.
                type: string
              retainedArtifacts:
                description: |-
                  RetainedArtifacts are earlier builds, newest first. Going back to the
                  code of one of them needs no build.
                items:
                  description: Artifact is one immutable build of a Function.
                  properties:
                    abi:
                      description: ABI is the contract that the code follows.
                      enum:
                      - mechanics
                      - handle
                      - alga
                      - wasi
                      type: string
                    buildKey:
                      description: BuildKey is a hash of the language, code and toolchain
                        that it came from.
                      type: string
                    configMap:
                      description: |-
                        ConfigMap names the ConfigMap that records the build. It holds the code
                        too, unless oci is set.
                      type: string
                    digest:
                      description: |-
                        Digest is the SHA-256 of the built code, as sha256:<hex>. Runners check
                        it before they run anything.
                      type: string
                    oci:
                      description: OCI is the reference, by digest, of the OCI artifact
                        that holds the code.
                      type: string
                    pullSecret:
                      description: PullSecret names the Secret with which runners
                        pull oci.
                      type: string
                    size:
                      description: Size is the length of the built code in bytes,
                        before compression.
                      format: int64
                      maximum: 9007199254740991
                      minimum: 0
                      type: integer
                  required:
                  - digest
                  type: object
                type: array
                x-kubernetes-list-type: atomic
              updatedAt:
                description: UpdatedAt is when Davit first saw the current generation.
                format: date-time
                type: string
              url:
                description: URL is where pods in the cluster call the Function.
                type: string
            type: object
        required:
        - spec
        type: object
    selectableFields:
    - jsonPath: .spec.language
    - jsonPath: .status.phase
    served: true
    storage: true
    subresources:
      status: {}
