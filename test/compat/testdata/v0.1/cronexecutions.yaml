apiVersion: v1
items:
- apiVersion: davit.dev/v1alpha1
  kind: CronExecution
  metadata:
    creationTimestamp: "2026-12-20T05:18:41Z"
    generation: 2
    name: contact-daily
    namespace: shop
    uid: 39f1c1d9-a218-480c-afed-c13732741835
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
    - lastTransitionTime: "2026-12-20T05:18:41Z"
      message: The schedule is in force
      observedGeneration: 2
      reason: Scheduled
      status: "True"
      type: Ready
    lastScheduleTime: "2026-12-20T05:18:45Z"
    lastSuccessfulTime: "2026-12-20T05:18:45Z"
    nextScheduleTime: "2026-12-21T09:00:00Z"
    observedGeneration: 2
- apiVersion: davit.dev/v1alpha1
  kind: CronExecution
  metadata:
    creationTimestamp: "2026-12-20T05:18:41Z"
    generation: 1
    name: later
    namespace: shop
    uid: cc6560b4-6804-4450-ac0f-c0fa8816dd3a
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
    - lastTransitionTime: "2026-12-20T05:18:41Z"
      message: Function later does not exist; create it, or correct template.functionRef
      observedGeneration: 1
      reason: FunctionNotReady
      status: "False"
      type: Ready
    - lastTransitionTime: "2026-12-20T05:18:41Z"
      message: Function later does not exist; create it, or correct template.functionRef
      observedGeneration: 1
      reason: FunctionNotReady
      status: "True"
      type: Reconciling
    lastScheduleTime: "2026-12-20T05:18:45Z"
    nextScheduleTime: "2026-12-20T05:19:00Z"
    observedGeneration: 1
- apiVersion: davit.dev/v1alpha1
  kind: CronExecution
  metadata:
    creationTimestamp: "2026-12-20T05:18:41Z"
    generation: 1
    name: paused
    namespace: shop
    uid: d7ea418c-3127-4b37-93ac-a51942128d8a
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
    - lastTransitionTime: "2026-12-20T05:18:41Z"
      message: 'Suspended: no run starts'
      observedGeneration: 1
      reason: Suspended
      status: "True"
      type: Ready
    observedGeneration: 1
kind: List
