apiVersion: v1
items:
- apiVersion: davit.dev/v1alpha1
  kind: Tenant
  metadata:
    creationTimestamp: "2026-12-20T03:55:39Z"
    generation: 1
    name: shop
    uid: 2940c1b4-522c-4017-9f54-ebd7738d891b
  spec:
    egress:
      cidrs:
      - 10.96.0.0/12
      hosts:
      - api.example.com
    executions:
      historyLimit: 100
      maxPending: 1000
      ttlSecondsAfterFinished: 86400
    limits:
      maxMemory: 512Mi
      maxTimeout: 1m0s
    registries:
    - reg.example
    runner:
      maxReplicas: 4
      nodeSelector:
        pool: guests
      replicas: 2
      resources:
        limits:
          memory: 1Gi
        requests:
          cpu: 500m
      runtimeClassName: gvisor
      tolerations:
      - effect: NoSchedule
        key: guests
        operator: Exists
  status:
    conditions:
    - lastTransitionTime: "2026-12-20T03:55:39Z"
      message: The runner takes calls
      observedGeneration: 1
      reason: Valid
      status: "True"
      type: Ready
    observedGeneration: 1
    runner:
      readyReplicas: 2
      replicas: 2
kind: List
