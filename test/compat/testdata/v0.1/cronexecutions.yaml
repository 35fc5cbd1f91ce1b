apiVersion: v1
items:
- apiVersion: davit.dev/v1alpha1
  kind: CronExecution
  metadata:
    creationTimestamp: "2026-12-17T09:00:05Z"
    generation: 1
    name: contact-daily
    namespace: shop
    uid: 66767a01-3f6c-4ae4-a860-79f04985b0f7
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
    - lastTransitionTime: "2026-12-20T03:55:39Z"
      message: The schedule is in force
      observedGeneration: 1
      reason: Scheduled
      status: "True"
      type: Ready
    lastScheduleTime: "2026-12-18T09:00:00Z"
    lastSuccessfulTime: "2026-12-18T09:00:01Z"
    nextScheduleTime: "2026-12-21T09:00:00Z"
    observedGeneration: 1
kind: List
