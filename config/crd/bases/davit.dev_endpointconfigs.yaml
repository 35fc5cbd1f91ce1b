---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: endpointconfigs.davit.dev
spec:
  group: davit.dev
  names:
    categories:
    - davit
    kind: EndpointConfig
    listKind: EndpointConfigList
    plural: endpointconfigs
    shortNames:
    - epc
    singular: endpointconfig
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.method
      name: Method
      type: string
    - jsonPath: .spec.urlTemplate
      name: URL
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
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: |-
          EndpointConfig is an HTTP call that Davit makes for a Function. The code
          fills in the slots and never sees the credentials. The Tenant must allow the
          host.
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
            description: Spec describes the call.
            properties:
              allowNon2xxStatus:
                description: |-
                  AllowNon2xxStatus hands every response to the code. By default a status
                  outside 200-299 fails the call.
                type: boolean
              exposedResponseHeaders:
                description: |-
                  ExposedResponseHeaders are the response headers that the code may read,
                  in any letter case. By default it sees none.
                items:
                  description: HeaderName is the name of an HTTP header.
                  maxLength: 128
                  type: string
                  x-kubernetes-validations:
                  - message: 'invalid header name: use letters, digits and -'
                    rule: self.matches('^[-!#$%&\\x27*+.^_\\x60|~0-9A-Za-z]+$')
                maxItems: 64
                type: array
                x-kubernetes-list-type: atomic
              headers:
                additionalProperties:
                  description: HeaderValue is the value of an HTTP header.
                  maxLength: 8192
                  type: string
                  x-kubernetes-validations:
                  - message: 'invalid header value: remove line breaks and other control
                      characters'
                    rule: '!self.matches(''[\\x00-\\x08\\x0a-\\x1f\\x7f]'')'
                description: Headers go out with every request. Put credentials in
                  secretHeaders.
                maxProperties: 64
                type: object
                x-kubernetes-validations:
                - message: 'invalid header name: use letters, digits and -'
                  rule: self.all(name, name.matches('^[-!#$%&\\x27*+.^_\\x60|~0-9A-Za-z]+$'))
                - message: a header is set twice, in different letter case
                  rule: self.all(a, self.exists_one(b, a.lowerAscii() == b.lowerAscii()))
                - message: cannot set Host, Content-Length, Connection or another
                    header that routes or frames the request
                  rule: '!self.exists(name, name.matches(''^(?i)(host|content-length|transfer-encoding|connection|keep-alive|upgrade|te|trailer|proxy-connection|proxy-authorization)$''))'
              method:
                description: |-
                  Method is GET, POST, PUT, PATCH, DELETE, HEAD or OPTIONS, in either letter
                  case. Only POST, PUT and PATCH accept a body.
                enum:
                - GET
                - POST
                - PUT
                - PATCH
                - DELETE
                - HEAD
                - OPTIONS
                - get
                - post
                - put
                - patch
                - delete
                - head
                - options
                type: string
              overridableRequestHeaders:
                description: |-
                  OverridableRequestHeaders are the headers that the code may set in
                  options.headers, in any letter case. By default it may set none.
                items:
                  description: HeaderName is the name of an HTTP header.
                  maxLength: 128
                  type: string
                  x-kubernetes-validations:
                  - message: 'invalid header name: use letters, digits and -'
                    rule: self.matches('^[-!#$%&\\x27*+.^_\\x60|~0-9A-Za-z]+$')
                maxItems: 64
                type: array
                x-kubernetes-list-type: atomic
                x-kubernetes-validations:
                - message: cannot set Host, Content-Length, Connection or another
                    header that routes or frames the request
                  rule: '!self.exists(name, name.matches(''^(?i)(host|content-length|transfer-encoding|connection|keep-alive|upgrade|te|trailer|proxy-connection|proxy-authorization)$''))'
              querySpecs:
                description: QuerySpecs make the query string, in this order.
                items:
                  description: QuerySpec makes one parameter of the query string.
                  properties:
                    default:
                      description: Default stands in when the slot has no value.
                      maxLength: 2048
                      type: string
                    key:
                      description: Key is the parameter's name in the URL.
                      maxLength: 256
                      minLength: 1
                      type: string
                    maxBytes:
                      description: MaxBytes is the greatest length of the slot's value
                        in UTF-8, before encoding.
                      format: int64
                      maximum: 9007199254740991
                      minimum: 0
                      type: integer
                    minBytes:
                      description: MinBytes is the least length of the slot's value
                        in UTF-8, before encoding.
                      format: int64
                      maximum: 9007199254740991
                      minimum: 0
                      type: integer
                    mode:
                      description: |-
                        Mode says what happens when a slot has no value and no default: required
                        fails the call, and optional leaves the parameter out. Both take an empty
                        value as none; required_allow_empty and optional_allow_empty send it. The
                        default is required.
                      enum:
                      - required
                      - required_allow_empty
                      - optional
                      - optional_allow_empty
                      type: string
                    slot:
                      description: |-
                        Slot is a slotted parameter's name in options.queries: letters, digits
                        and _.
                      maxLength: 256
                      pattern: ^[A-Za-z0-9_]+$
                      type: string
                    type:
                      description: |-
                        Type is const for a fixed value, or slotted for one that the code gives
                        in options.queries.
                      enum:
                      - const
                      - slotted
                      type: string
                    value:
                      description: Value is what a const parameter sends.
                      maxLength: 2048
                      type: string
                  required:
                  - key
                  - type
                  type: object
                  x-kubernetes-validations:
                  - fieldPath: .value
                    message: is required when type is const
                    rule: self.type != 'const' || has(self.value)
                  - message: a const parameter takes only key and value
                    rule: self.type != 'const' || !(has(self.slot) || has(self.mode)
                      || has(self.default) || has(self.minBytes) || has(self.maxBytes))
                  - fieldPath: .slot
                    message: is required when type is slotted
                    rule: self.type != 'slotted' || has(self.slot)
                  - fieldPath: .value
                    message: is only for type const; a slotted parameter has default
                    rule: self.type != 'slotted' || !has(self.value)
                  - fieldPath: .minBytes
                    message: cannot be greater than maxBytes
                    rule: '!has(self.minBytes) || !has(self.maxBytes) || self.minBytes
                      <= self.maxBytes'
                  - fieldPath: .default
                    message: is too short for minBytes
                    rule: '!has(self.default) || !has(self.minBytes) || size(bytes(self.default))
                      >= self.minBytes || (size(self.default) == 0 && !(has(self.mode)
                      && self.mode.endsWith(''allow_empty'')))'
                  - fieldPath: .default
                    message: is too long for maxBytes
                    rule: '!has(self.default) || !has(self.maxBytes) || size(bytes(self.default))
                      <= self.maxBytes'
                maxItems: 64
                type: array
                x-kubernetes-list-type: atomic
              requestBodyType:
                description: |-
                  RequestBodyType is what options.body must be: json (any JSON value), utf8
                  (a string) or bytes (a typed array or buffer). The default is json.
                enum:
                - json
                - utf8
                - bytes
                type: string
              responseBodyType:
                default: json
                description: |-
                  ResponseBodyType is how the code receives the response body: json
                  (parsed), utf8 (a string) or bytes (a Uint8Array). The default is json.
                enum:
                - json
                - utf8
                - bytes
                type: string
              responseMaxBytes:
                description: |-
                  ResponseMaxBytes fails a call whose response body is longer, counted after
                  decompression. The default is 8 MiB.
                format: int64
                maximum: 9007199254740991
                minimum: 1
                type: integer
              retryPolicy:
                description: |-
                  RetryPolicy repeats a failed request, whatever its method. By default a
                  request is made once.
                properties:
                  baseBackoffMs:
                    default: 100
                    description: |-
                      BaseBackoffMs is the wait in milliseconds after the first failure. It
                      doubles after each further one. The default is 100.
                    format: int64
                    maximum: 9007199254740991
                    minimum: 0
                    type: integer
                  maxAttempts:
                    default: 1
                    description: MaxAttempts counts the first request too. The default
                      is 1.
                    format: int32
                    maximum: 2147483647
                    minimum: 1
                    type: integer
                  maxBackoffMs:
                    default: 5000
                    description: MaxBackoffMs is where the doubling stops. The default
                      is 5000.
                    format: int64
                    maximum: 9007199254740991
                    minimum: 0
                    type: integer
                  maxRetryDelayMs:
                    default: 30000
                    description: |-
                      MaxRetryDelayMs caps every wait, also one that Retry-After asks for. The
                      default is 30000.
                    format: int64
                    maximum: 9007199254740991
                    minimum: 1
                    type: integer
                  rateLimitBackoffMs:
                    default: 1000
                    description: |-
                      RateLimitBackoffMs is the least wait after a 429 whose Retry-After is
                      missing or not followed. The default is 1000.
                    format: int64
                    maximum: 9007199254740991
                    minimum: 0
                    type: integer
                  respectRetryAfter:
                    default: true
                    description: |-
                      RespectRetryAfter follows a 429's Retry-After, if that is in whole
                      seconds. The default is true.
                    type: boolean
                  retryOnIoErrors:
                    default: true
                    description: RetryOnIOErrors retries when the connection fails.
                      The default is true.
                    type: boolean
                  retryOnStatus:
                    default:
                    - 429
                    - 500
                    - 502
                    - 503
                    - 504
                    description: |-
                      RetryOnStatus lists the HTTP statuses to retry; an empty list means none.
                      The default is 429, 500, 502, 503 and 504.
                    items:
                      format: int32
                      maximum: 599
                      minimum: 100
                      type: integer
                    type: array
                    x-kubernetes-list-type: atomic
                  retryOnTimeout:
                    default: true
                    description: RetryOnTimeout retries when an attempt passes timeoutMs.
                      The default is true.
                    type: boolean
                type: object
                x-kubernetes-validations:
                - fieldPath: .maxBackoffMs
                  message: cannot be less than baseBackoffMs
                  rule: self.maxBackoffMs >= self.baseBackoffMs
              secretHeaders:
                description: |-
                  SecretHeaders go out with every request and take their values from
                  Secrets. No value reaches the code, a status or a log.
                items:
                  description: SecretHeader is a request header whose value comes
                    from a Secret.
                  properties:
                    name:
                      description: Name is the header's name, such as authorization.
                      maxLength: 128
                      type: string
                      x-kubernetes-validations:
                      - message: cannot set Host, Content-Length, Connection or another
                          header that routes or frames the request
                        rule: '!self.matches(''^(?i)(host|content-length|transfer-encoding|connection|keep-alive|upgrade|te|trailer|proxy-connection|proxy-authorization)$'')'
                      - message: 'invalid header name: use letters, digits and -'
                        rule: self.matches('^[-!#$%&\\x27*+.^_\\x60|~0-9A-Za-z]+$')
                    prefix:
                      description: Prefix goes before the Secret's value, such as
                        "Bearer ".
                      maxLength: 8192
                      type: string
                      x-kubernetes-validations:
                      - message: 'invalid header value: remove line breaks and other
                          control characters'
                        rule: '!self.matches(''[\\x00-\\x08\\x0a-\\x1f\\x7f]'')'
                    secretKeyRef:
                      description: |-
                        SecretKeyRef names the Secret and the key that holds the value. The Secret
                        must have the label davit.dev/credential=true.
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
                  required:
                  - name
                  - secretKeyRef
                  type: object
                maxItems: 16
                type: array
                x-kubernetes-list-type: atomic
                x-kubernetes-validations:
                - message: a header is set twice
                  rule: self.all(a, self.exists_one(b, a.name.lowerAscii() == b.name.lowerAscii()))
              timeoutMs:
                description: |-
                  TimeoutMs is how many milliseconds each attempt may take. The default is
                  120000. The Function's own timeout holds as well.
                format: int64
                maximum: 9007199254740991
                minimum: 1
                type: integer
              urlParamSpecs:
                additionalProperties:
                  description: URLParamSpec bounds the value of one placeholder in
                    a URL template.
                  properties:
                    default:
                      description: |-
                        Default stands in for a missing or empty value. Without it, such a value
                        is empty.
                      maxLength: 2048
                      type: string
                    maxBytes:
                      description: MaxBytes is the greatest length of the value in
                        UTF-8, before encoding.
                      format: int64
                      maximum: 9007199254740991
                      minimum: 0
                      type: integer
                    minBytes:
                      description: MinBytes is the least length of the value in UTF-8,
                        before encoding.
                      format: int64
                      maximum: 9007199254740991
                      minimum: 0
                      type: integer
                  type: object
                  x-kubernetes-validations:
                  - fieldPath: .minBytes
                    message: cannot be greater than maxBytes
                    rule: '!has(self.minBytes) || !has(self.maxBytes) || self.minBytes
                      <= self.maxBytes'
                  - fieldPath: .default
                    message: is too short for minBytes
                    rule: '!has(self.default) || !has(self.minBytes) || size(bytes(self.default))
                      >= self.minBytes'
                  - fieldPath: .default
                    message: is too long for maxBytes
                    rule: '!has(self.default) || !has(self.maxBytes) || size(bytes(self.default))
                      <= self.maxBytes'
                description: |-
                  URLParamSpecs has one entry for each placeholder of urlTemplate. Use {}
                  for a placeholder that takes any value.
                maxProperties: 32
                type: object
              urlTemplate:
                description: |-
                  URLTemplate is an http or https URL with no query or fragment, such as
                  https://api.example.com/users/{user_id}. The code fills each placeholder
                  from options.urlParams, and Davit percent-encodes the value.
                maxLength: 2048
                type: string
                x-kubernetes-validations:
                - message: must start with http:// or https:// and a host
                  rule: self.matches('^(?i)https?://[^/]')
                - message: cannot hold a query or a fragment; use querySpecs
                  rule: '!self.contains(''?'') && !self.contains(''#'')'
                - message: 'a placeholder must look like {user_id}: letters, digits
                    and _ between braces'
                  rule: self.matches('^([^{}]|[{][A-Za-z0-9_]+[}])*$')
            required:
            - method
            - urlTemplate
            type: object
            x-kubernetes-validations:
            - fieldPath: .urlParamSpecs
              message: every key needs a {placeholder} of its name in urlTemplate
              rule: '!has(self.urlParamSpecs) || self.urlParamSpecs.all(slot, self.urlTemplate.contains(''{''
                + slot + ''}''))'
            - fieldPath: .urlTemplate
              message: every {placeholder} must appear once and have an entry in urlParamSpecs
              rule: 'size(self.urlTemplate.split(''{'')) - 1 <= (has(self.urlParamSpecs)
                ? size(self.urlParamSpecs) : 0)'
            - fieldPath: .urlTemplate
              message: cannot have a placeholder in its host when secretHeaders are
                set, or the code could choose who receives them
              rule: '!has(self.secretHeaders) || size(self.secretHeaders) == 0 ||
                !self.urlTemplate.matches(''^[^/]*//[^/]*[{]'')'
            - fieldPath: .secretHeaders
              message: cannot name a header that headers sets too
              rule: '!has(self.secretHeaders) || !has(self.headers) || self.secretHeaders.all(secret,
                self.headers.all(name, name.lowerAscii() != secret.name.lowerAscii()))'
          status:
            default:
              observedGeneration: -1
            description: Status tells whether the call can be made.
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
            type: object
        required:
        - spec
        type: object
    served: true
    storage: true
    subresources:
      status: {}
