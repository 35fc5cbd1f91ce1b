apiVersion: v1
items:
- apiVersion: davit.dev/v1alpha1
  kind: CronExecution
  metadata:
    creationTimestamp: "2026-12-20T05:32:23Z"
    generation: 2
    name: contact-daily
    namespace: shop
    uid: e1bc1b44-c278-4de6-a2eb-5a1d2682606a
  spec:
    concurrencyPolicy: Forbid
    failedExecutionsHistoryLimit: 1
    schedule: 0 9 * * mon-fri
    startingDeadlineSeconds: 300
    successfulExecutionsHistoryLimit: 3
    template:
      functionRef:
        name: contact
      input:
        id: "7"
      maxAttempts: 1
    timeZone: Europe/London
  status:
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:23Z"
      message: The schedule is in force
      observedGeneration: 2
      reason: Scheduled
      status: "True"
      type: Ready
    lastScheduleTime: "2026-12-20T05:32:30Z"
    lastSuccessfulTime: "2026-12-20T05:32:30Z"
    nextScheduleTime: "2026-12-21T09:00:00Z"
    observedGeneration: 2
- apiVersion: davit.dev/v1alpha1
  kind: CronExecution
  metadata:
    creationTimestamp: "2026-12-20T05:32:23Z"
    generation: 1
    name: later
    namespace: shop
    uid: aa759d96-64aa-4e7d-8768-1f554914e13b
  spec:
    concurrencyPolicy: Forbid
    failedExecutionsHistoryLimit: 1
    schedule: '@every 15s'
    successfulExecutionsHistoryLimit: 3
    template:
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
    active: 1
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:23Z"
      message: Function later does not exist; create it, or correct template.functionRef
      observedGeneration: 1
      reason: FunctionNotReady
      status: "False"
      type: Ready
    - lastTransitionTime: "2026-12-20T05:32:23Z"
      message: Function later does not exist; create it, or correct template.functionRef
      observedGeneration: 1
      reason: FunctionNotReady
      status: "True"
      type: Reconciling
    lastScheduleTime: "2026-12-20T05:32:30Z"
    nextScheduleTime: "2026-12-20T05:32:45Z"
    observedGeneration: 1
- apiVersion: davit.dev/v1alpha1
  kind: CronExecution
  metadata:
    creationTimestamp: "2026-12-20T05:32:23Z"
    generation: 1
    name: paused
    namespace: shop
    uid: f030ea43-b094-4e74-81a6-36f1bfb46a00
  spec:
    concurrencyPolicy: Allow
    failedExecutionsHistoryLimit: 1
    schedule: '@daily'
    successfulExecutionsHistoryLimit: 3
    suspend: true
    template:
      functionRef:
        name: exact
      inputJSON: '{"n":123456789012345678901234567890}'
      maxAttempts: 1
  status:
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:23Z"
      message: 'Suspended: no run starts'
      observedGeneration: 1
      reason: Suspended
      status: "True"
      type: Ready
    observedGeneration: 1
kind: List
