apiVersion: v1
items:
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T03:55:39Z"
    generation: 1
    name: contact
    namespace: shop
    uid: 8f98318a-90ed-45bb-bb03-fa26cb86fb3d
  spec:
    functionRef:
      name: contact
    input:
      id: a b
    maxAttempts: 2
    ttlSecondsAfterFinished: 3600
  status:
    attempts: 1
    completedAt: "2026-12-20T03:55:39Z"
    conditions:
    - lastTransitionTime: "2026-12-20T03:55:39Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:d1f1adfb90d4c466c1f365d56f2b9f88afc376752b7051344a996243099b56c2
    duration: 7.177ms
    functionUID: f1fa160d-ac15-428d-ac06-1071b250e4a8
    logs:
    - level: info
      message: looking up a b
    observedGeneration: 1
    output:
      authorization: Bearer [redacted]
      request: POST https://api.example.com/contacts/a%20b?v=2&page=1
    phase: Completed
    startedAt: "2026-12-20T03:55:39Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T03:55:39Z"
    generation: 1
    name: refuse
    namespace: shop
    uid: 49a13c83-9744-423d-bef4-012c0b23f912
  spec:
    functionRef:
      name: refuse
    inputJSON: '{"id": 7}'
    maxAttempts: 1
  status:
    attempts: 1
    completedAt: "2026-12-20T03:55:39Z"
    conditions:
    - lastTransitionTime: "2026-12-20T03:55:39Z"
      message: |-
        Error: order 7 is refused
            at main.ts:4:9
      observedGeneration: 1
      reason: GuestError
      status: "False"
      type: Ready
    - lastTransitionTime: "2026-12-20T03:55:39Z"
      message: |-
        Error: order 7 is refused
            at main.ts:4:9
      observedGeneration: 1
      reason: GuestError
      status: "True"
      type: Stalled
    digest: sha256:ed35cbd50a219afab634c79a6ec899abc3a87f23b55f8288b9a0d5bebb37decf
    duration: 17µs
    error:
      message: |-
        Error: order 7 is refused
            at main.ts:4:9
      reason: GuestError
    functionUID: 3295441e-f8af-4f9e-b056-bac049b46574
    observedGeneration: 1
    phase: Failed
    startedAt: "2026-12-20T03:55:39Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T03:55:39Z"
    generation: 1
    name: wrap
    namespace: shop
    uid: ff358201-4d63-4520-a57c-986873a01c32
  spec:
    functionRef:
      name: wrap
    input:
      name: Zoë
    maxAttempts: 1
  status:
    attempts: 1
    completedAt: "2026-12-20T03:55:39Z"
    conditions:
    - lastTransitionTime: "2026-12-20T03:55:39Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:85cca4da3835ac63707f41ab5a9ec8815fbc61fed628e431504ba7b78ae8f37a
    duration: 1.947ms
    functionUID: b966fd66-2e95-400c-b6fa-1b9d68deb3ce
    logs:
    - level: info
      message: wrapping
    observedGeneration: 1
    output:
    - name: Zoë
    phase: Completed
    startedAt: "2026-12-20T03:55:39Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T03:55:39Z"
    generation: 1
    name: hook
    namespace: shop
    uid: c31eefbd-db0d-4b4e-b881-b04b977fd061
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
    completedAt: "2026-12-20T03:55:39Z"
    conditions:
    - lastTransitionTime: "2026-12-20T03:55:39Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:298f58f55742b35d6cafb0e74ac2ad6e772899936a0470afa69482ebbcf5f4a4
    duration: 7.428ms
    functionUID: 31caf9d4-f010-4660-8960-b8f39b5f3a72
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
    startedAt: "2026-12-20T03:55:39Z"
- apiVersion: davit.dev/v1alpha1
  kind: Execution
  metadata:
    creationTimestamp: "2026-12-20T03:55:39Z"
    generation: 1
    name: echo
    namespace: shop
    uid: dc6628c5-485b-4fff-8e9d-b0902feef4e7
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
    completedAt: "2026-12-20T03:55:39Z"
    conditions:
    - lastTransitionTime: "2026-12-20T03:55:39Z"
      message: The Function returned
      observedGeneration: 1
      reason: Completed
      status: "True"
      type: Ready
    digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
    duration: 320µs
    functionUID: c59f56bf-c66d-4032-8a73-e8eff7726723
    observedGeneration: 1
    output:
    - 1
    - two
    - null
    phase: Completed
    startedAt: "2026-12-20T03:55:39Z"
kind: List
