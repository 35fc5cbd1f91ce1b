apiVersion: v1
items:
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T05:18:39Z"
    generation: 1
    name: contact
    namespace: shop
    uid: 03eddc5c-3be9-41f3-bab0-194782df7396
  spec:
    functionRef:
      name: contact
    input:
      id: a b
    maxAttempts: 2
    ttlSecondsAfterFinished: 2147483647
  status:
    attempts: 1
    completedAt: "2026-12-20T05:18:40Z"
    conditions:
    - lastTransitionTime: "2026-12-20T05:18:40Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:d1f1adfb90d4c466c1f365d56f2b9f88afc376752b7051344a996243099b56c2
    duration: 639µs
    functionUID: 344e6c06-d626-4a65-b782-26ce4d603a63
    logs:
    - level: info
      message: looking up a b
    observedGeneration: 1
    output:
      authorization: Bearer [redacted]
      request: POST https://api.example.com/contacts/a%20b?v=2&page=1
    phase: Completed
    runner: local-j6c6t4ttvt@2026-12-20T05:18:25Z
    startedAt: "2026-12-20T05:18:39Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    annotations:
      davit.dev/scheduled-at: "2026-12-20T05:18:45Z"
    creationTimestamp: "2026-12-20T05:18:45Z"
    generation: 1
    labels:
      app.kubernetes.io/managed-by: davit
      davit.dev/cron-execution: contact-daily
    name: contact-daily-1797743925
    namespace: shop
    ownerReferences:
    - apiVersion: davit.dev/v1alpha1
      controller: true
      kind: CronExecution
      name: contact-daily
      uid: 39f1c1d9-a218-480c-afed-c13732741835
    uid: 2e7f9f85-320a-41a3-8c53-c8501c23f9f4
  spec:
    functionRef:
      name: contact
    input:
      id: "7"
    maxAttempts: 1
  status:
    attempts: 1
    completedAt: "2026-12-20T05:18:45Z"
    conditions:
    - lastTransitionTime: "2026-12-20T05:18:45Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:d1f1adfb90d4c466c1f365d56f2b9f88afc376752b7051344a996243099b56c2
    duration: 2.245ms
    functionUID: 344e6c06-d626-4a65-b782-26ce4d603a63
    logs:
    - level: info
      message: looking up 7
    observedGeneration: 1
    output:
      authorization: Bearer [redacted]
      request: POST https://api.example.com/contacts/7?v=2&page=1
    phase: Completed
    runner: local-j6c6t4ttvt@2026-12-20T05:18:25Z
    startedAt: "2026-12-20T05:18:45Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T05:18:40Z"
    generation: 1
    name: echo
    namespace: shop
    uid: 77e03e12-7471-42bc-af02-fa5bdefdbcec
  spec:
    functionRef:
      name: echo
    input:
    - 1
    - two
    - null
    maxAttempts: 1
  status:
    attempts: 1
    completedAt: "2026-12-20T05:18:40Z"
    conditions:
    - lastTransitionTime: "2026-12-20T05:18:40Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
    duration: 946µs
    functionUID: 4bbb9832-c92e-465e-928b-f7f7bab845af
    observedGeneration: 1
    output:
    - 1
    - two
    - null
    phase: Completed
    runner: local-j6c6t4ttvt@2026-12-20T05:18:25Z
    startedAt: "2026-12-20T05:18:40Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T05:18:40Z"
    generation: 1
    name: exact
    namespace: shop
    uid: 02e2dd80-c9d1-4824-b2f6-94aace0d74c1
  spec:
    functionRef:
      name: exact
    inputJSON: '{"n":123456789012345678901234567890}'
    maxAttempts: 1
  status:
    attempts: 1
    completedAt: "2026-12-20T05:18:40Z"
    conditions:
    - lastTransitionTime: "2026-12-20T05:18:40Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
    duration: 49µs
    functionUID: cd1d53cb-8b81-4112-acca-2dbf8f8f68f2
    observedGeneration: 1
    output:
      "n": 1.2345678901234568e+29
    outputJSON: '{"n":123456789012345678901234567890}'
    phase: Completed
    runner: local-j6c6t4ttvt@2026-12-20T05:18:25Z
    startedAt: "2026-12-20T05:18:40Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T05:18:39Z"
    generation: 1
    name: hook
    namespace: shop
    uid: 7a2ab7d6-aec8-47a3-8ad9-a7b121480b39
  spec:
    functionRef:
      name: hook
    http:
      body: hello
      headers:
        x-a: b
      method: POST
      path: /orders
      query:
        a: b
    maxAttempts: 1
  status:
    attempts: 1
    completedAt: "2026-12-20T05:18:40Z"
    conditions:
    - lastTransitionTime: "2026-12-20T05:18:40Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:298f58f55742b35d6cafb0e74ac2ad6e772899936a0470afa69482ebbcf5f4a4
    duration: 3.908ms
    functionUID: d3c261b2-f149-4633-a247-eecf0294f9f3
    logs:
    - level: info
      message: POST /orders
    observedGeneration: 1
    output:
      body_b64: Z290IGhlbGxv
      headers:
        content-type: text/plain; charset=utf-8
      status: 201
    phase: Completed
    runner: local-j6c6t4ttvt@2026-12-20T05:18:25Z
    startedAt: "2026-12-20T05:18:40Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    annotations:
      davit.dev/scheduled-at: "2026-12-20T05:18:45Z"
    creationTimestamp: "2026-12-20T05:18:45Z"
    generation: 1
    labels:
      app.kubernetes.io/managed-by: davit
      davit.dev/cron-execution: later
    name: later-1797743925
    namespace: shop
    ownerReferences:
    - apiVersion: davit.dev/v1alpha1
      controller: true
      kind: CronExecution
      name: later
      uid: cc6560b4-6804-4450-ac0f-c0fa8816dd3a
    uid: ee6b57b2-f80f-4dd5-83af-449a3de515e1
  spec:
    functionRef:
      name: later
    http:
      body: hello
      headers:
        x-a: b
      method: POST
      path: /orders
      query:
        a: b
    maxAttempts: 1
    ttlSecondsAfterFinished: 3600
  status:
    conditions:
    - lastTransitionTime: "2026-12-20T05:18:48Z"
      message: 'Waiting: Function later does not exist'
      observedGeneration: 1
      reason: FunctionNotReady
      status: "False"
      type: Ready
    - lastTransitionTime: "2026-12-20T05:18:48Z"
      message: 'Waiting: Function later does not exist'
      observedGeneration: 1
      reason: FunctionNotReady
      status: "True"
      type: Reconciling
    observedGeneration: 1
    phase: Pending
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T05:18:39Z"
    generation: 1
    name: refuse
    namespace: shop
    uid: 2b910b91-e115-4871-9379-83fec6ca4718
  spec:
    functionRef:
      name: refuse
    inputJSON: '{"id": 7}'
    maxAttempts: 1
  status:
    attempts: 1
    completedAt: "2026-12-20T05:18:40Z"
    conditions:
    - lastTransitionTime: "2026-12-20T05:18:39Z"
      message: |-
        Error: order 7 is refused
            at main.ts:4:9
      observedGeneration: 1
      reason: GuestError
      status: "False"
      type: Ready
    - lastTransitionTime: "2026-12-20T05:18:40Z"
      message: |-
        Error: order 7 is refused
            at main.ts:4:9
      observedGeneration: 1
      reason: GuestError
      status: "True"
      type: Stalled
    digest: sha256:ed35cbd50a219afab634c79a6ec899abc3a87f23b55f8288b9a0d5bebb37decf
    duration: 12.721ms
    error:
      message: |-
        Error: order 7 is refused
            at main.ts:4:9
      reason: GuestError
    functionUID: b7281446-db67-4e20-9e18-1afc0e9f1dc3
    observedGeneration: 1
    phase: Failed
    runner: local-j6c6t4ttvt@2026-12-20T05:18:25Z
    startedAt: "2026-12-20T05:18:39Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T05:18:39Z"
    generation: 1
    name: wrap
    namespace: shop
    uid: ad612ec7-a5a2-46ee-a4c5-77d1b944d46e
  spec:
    functionRef:
      name: wrap
    input:
      name: Zoë
    maxAttempts: 1
  status:
    attempts: 1
    completedAt: "2026-12-20T05:18:40Z"
    conditions:
    - lastTransitionTime: "2026-12-20T05:18:40Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:85cca4da3835ac63707f41ab5a9ec8815fbc61fed628e431504ba7b78ae8f37a
    duration: 1.295ms
    functionUID: d875cf19-583c-4cc1-9a53-9fee3916e9c8
    logs:
    - level: info
      message: wrapping
    observedGeneration: 1
    output:
    - name: Zoë
    phase: Completed
    runner: local-j6c6t4ttvt@2026-12-20T05:18:25Z
    startedAt: "2026-12-20T05:18:39Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T05:18:40Z"
    generation: 1
    name: stock
    namespace: warehouse
    uid: 0c7bc4a7-1240-4f87-92e2-5ebe0c52d141
  spec:
    functionRef:
      name: stock
    input:
      sku: 7
    maxAttempts: 1
  status:
    attempts: 1
    completedAt: "2026-12-20T05:18:40Z"
    conditions:
    - lastTransitionTime: "2026-12-20T05:18:40Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
    duration: 17µs
    functionUID: e2ae86e8-c286-423e-9b24-04028f90476b
    observedGeneration: 1
    output:
      sku: 7
    phase: Completed
    runner: local-7mzjsd6lvq@2026-12-20T05:18:26Z
    startedAt: "2026-12-20T05:18:40Z"
kind: List
