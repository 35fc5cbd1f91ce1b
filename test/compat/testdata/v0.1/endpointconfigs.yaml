apiVersion: v1
items:
- apiVersion: davit.dev/v1alpha1
  kind: EndpointConfig
  metadata:
    creationTimestamp: "2026-12-20T05:31:56Z"
    generation: 1
    name: crm
    namespace: shop
    uid: 37afc713-8bc3-44cc-bae9-46796a72cbe5
  spec:
    allowNon2xxStatus: true
    exposedResponseHeaders:
    - etag
    headers:
      accept: application/json
    method: post
    overridableRequestHeaders:
    - x-request-id
    querySpecs:
    - key: v
      type: const
      value: "2"
    - default: "1"
      key: page
      maxBytes: 4
      minBytes: 1
      mode: optional
      slot: page
      type: slotted
    requestBodyType: json
    responseBodyType: json
    responseMaxBytes: 65536
    retryPolicy:
      baseBackoffMs: 100
      maxAttempts: 3
      maxBackoffMs: 5000
      maxRetryDelayMs: 30000
      rateLimitBackoffMs: 1000
      respectRetryAfter: true
      retryOnIoErrors: true
      retryOnStatus:
      - 429
      - 500
      - 502
      - 503
      - 504
      retryOnTimeout: true
    secretHeaders:
    - name: authorization
      prefix: 'Bearer '
      secretKeyRef:
        key: token
        name: crm
    timeoutMs: 30000
    urlParamSpecs:
      id:
        default: me
        maxBytes: 64
        minBytes: 1
    urlTemplate: https://api.example.com/contacts/{id}
  status:
    conditions:
    - lastTransitionTime: "2026-12-20T05:31:56Z"
      message: Valid
      observedGeneration: 1
      reason: Valid
      status: "True"
      type: Ready
    observedGeneration: 1
kind: List
