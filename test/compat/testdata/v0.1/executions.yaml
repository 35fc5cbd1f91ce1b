apiVersion: v1
items:
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T05:32:19Z"
    generation: 1
    name: contact
    namespace: shop
    uid: 79afed50-c85c-427f-9343-1290c8aceb21
  spec:
    functionRef:
      name: contact
    input:
      id: a b
    maxAttempts: 2
    ttlSecondsAfterFinished: 2147483647
  status:
    attempts: 1
    completedAt: "2026-12-20T05:32:20Z"
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:20Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:d1f1adfb90d4c466c1f365d56f2b9f88afc376752b7051344a996243099b56c2
    duration: 19.226ms
    functionUID: 22e5b6c3-deb9-4cc5-8773-da5eb5c373b4
    logs:
    - level: info
      message: looking up a b
    observedGeneration: 1
    output:
      authorization: Bearer [redacted]
      request: POST https://api.example.com/contacts/a%20b?v=2&page=1
    phase: Completed
    runner: local-sp99fnxnlp@2026-12-20T05:32:00Z
    startedAt: "2026-12-20T05:32:19Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    annotations:
      davit.dev/scheduled-at: "2026-12-20T05:32:30Z"
    creationTimestamp: "2026-12-20T05:32:30Z"
    generation: 1
    labels:
      app.kubernetes.io/managed-by: davit
      davit.dev/cron-execution: contact-daily
    name: contact-daily-1797744750
    namespace: shop
    ownerReferences:
    - apiVersion: davit.dev/v1alpha1
      controller: true
      kind: CronExecution
      name: contact-daily
      uid: e1bc1b44-c278-4de6-a2eb-5a1d2682606a
    uid: bc37bcc5-d651-4d55-8b93-7ee177496f48
  spec:
    functionRef:
      name: contact
    input:
      id: "7"
    maxAttempts: 1
  status:
    attempts: 1
    completedAt: "2026-12-20T05:32:30Z"
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:30Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:d1f1adfb90d4c466c1f365d56f2b9f88afc376752b7051344a996243099b56c2
    duration: 3.707ms
    functionUID: 22e5b6c3-deb9-4cc5-8773-da5eb5c373b4
    logs:
    - level: info
      message: looking up 7
    observedGeneration: 1
    output:
      authorization: Bearer [redacted]
      request: POST https://api.example.com/contacts/7?v=2&page=1
    phase: Completed
    runner: local-sp99fnxnlp@2026-12-20T05:32:00Z
    startedAt: "2026-12-20T05:32:30Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T05:32:20Z"
    generation: 1
    name: echo
    namespace: shop
    uid: 66470f34-2cb3-4c6a-8cb0-51554e06c487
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
    completedAt: "2026-12-20T05:32:20Z"
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:20Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
    duration: 18.032ms
    functionUID: aabdbb09-1a06-4d14-a19f-6b261b4205c6
    observedGeneration: 1
    output:
    - 1
    - two
    - null
    phase: Completed
    runner: local-sp99fnxnlp@2026-12-20T05:32:00Z
    startedAt: "2026-12-20T05:32:20Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T05:32:20Z"
    generation: 1
    name: exact
    namespace: shop
    uid: df9222ca-ece4-49e3-a12c-c5b5c4bb139c
  spec:
    functionRef:
      name: exact
    inputJSON: '{"n":123456789012345678901234567890}'
    maxAttempts: 1
  status:
    attempts: 1
    completedAt: "2026-12-20T05:32:20Z"
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:20Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
    duration: 9.838ms
    functionUID: b03d42fa-ed5e-4640-a2ac-24cafb614b82
    observedGeneration: 1
    output:
      "n": 1.2345678901234568e+29
    outputJSON: '{"n":123456789012345678901234567890}'
    phase: Completed
    runner: local-sp99fnxnlp@2026-12-20T05:32:00Z
    startedAt: "2026-12-20T05:32:20Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T05:32:19Z"
    generation: 1
    name: hook
    namespace: shop
    uid: 7c49a8f3-d48c-44a5-9399-5ff272d68146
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
    completedAt: "2026-12-20T05:32:20Z"
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:20Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:298f58f55742b35d6cafb0e74ac2ad6e772899936a0470afa69482ebbcf5f4a4
    duration: 14.566ms
    functionUID: 165c956b-15b9-43c8-9730-d05e59178cd7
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
    runner: local-sp99fnxnlp@2026-12-20T05:32:00Z
    startedAt: "2026-12-20T05:32:20Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    annotations:
      davit.dev/scheduled-at: "2026-12-20T05:32:30Z"
    creationTimestamp: "2026-12-20T05:32:30Z"
    generation: 1
    labels:
      app.kubernetes.io/managed-by: davit
      davit.dev/cron-execution: later
    name: later-1797744750
    namespace: shop
    ownerReferences:
    - apiVersion: davit.dev/v1alpha1
      controller: true
      kind: CronExecution
      name: later
      uid: aa759d96-64aa-4e7d-8768-1f554914e13b
    uid: ae1c0009-7c13-4b76-aebe-a7a88acb73ef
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
    - lastTransitionTime: "2026-12-20T05:32:33Z"
      message: 'Waiting: Function later does not exist'
      observedGeneration: 1
      reason: FunctionNotReady
      status: "False"
      type: Ready
    - lastTransitionTime: "2026-12-20T05:32:33Z"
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
    creationTimestamp: "2026-12-20T05:32:19Z"
    generation: 1
    name: refuse
    namespace: shop
    uid: aac7ddea-e513-4c79-821a-7823cfd1cef9
  spec:
    functionRef:
      name: refuse
    inputJSON: '{"id": 7}'
    maxAttempts: 1
  status:
    attempts: 1
    completedAt: "2026-12-20T05:32:20Z"
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:20Z"
      message: |-
        Error: order 7 is refused
            at main.ts:4:9
      observedGeneration: 1
      reason: GuestError
      status: "False"
      type: Ready
    - lastTransitionTime: "2026-12-20T05:32:20Z"
      message: |-
        Error: order 7 is refused
            at main.ts:4:9
      observedGeneration: 1
      reason: GuestError
      status: "True"
      type: Stalled
    digest: sha256:ed35cbd50a219afab634c79a6ec899abc3a87f23b55f8288b9a0d5bebb37decf
    duration: 12.076ms
    error:
      message: |-
        Error: order 7 is refused
            at main.ts:4:9
      reason: GuestError
    functionUID: e5261a39-34bc-4566-8010-4d769c6fcb42
    observedGeneration: 1
    phase: Failed
    runner: local-sp99fnxnlp@2026-12-20T05:32:00Z
    startedAt: "2026-12-20T05:32:20Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T05:32:19Z"
    generation: 1
    name: wrap
    namespace: shop
    uid: 2b0e619e-bfe2-4652-bca1-b6aaccdb32b8
  spec:
    functionRef:
      name: wrap
    input:
      name: Zoë
    maxAttempts: 1
  status:
    attempts: 1
    completedAt: "2026-12-20T05:32:20Z"
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:20Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:85cca4da3835ac63707f41ab5a9ec8815fbc61fed628e431504ba7b78ae8f37a
    duration: 1.741ms
    functionUID: fbe3eaed-087f-4a6e-a436-36fe0735d3ed
    logs:
    - level: info
      message: wrapping
    observedGeneration: 1
    output:
    - name: Zoë
    phase: Completed
    runner: local-sp99fnxnlp@2026-12-20T05:32:00Z
    startedAt: "2026-12-20T05:32:20Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T05:32:20Z"
    generation: 1
    name: stock
    namespace: warehouse
    uid: fe854524-d533-402a-a1ae-620c74ab70b2
  spec:
    functionRef:
      name: stock
    input:
      sku: 7
    maxAttempts: 1
  status:
    attempts: 1
    completedAt: "2026-12-20T05:32:20Z"
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:20Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
    duration: 33µs
    functionUID: a235b071-485e-49ac-ac1a-23f7b3215272
    observedGeneration: 1
    output:
      sku: 7
    phase: Completed
    runner: local-b8tqbf27s5@2026-12-20T05:32:01Z
    startedAt: "2026-12-20T05:32:20Z"
kind: List
