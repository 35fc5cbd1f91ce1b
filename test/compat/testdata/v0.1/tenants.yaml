apiVersion: v1
items:
- apiVersion: davit.dev/v1alpha1
  kind: Tenant
  metadata:
    creationTimestamp: "2026-12-20T05:31:56Z"
    generation: 1
    name: shop
    uid: 9e161041-8c5b-4ead-bd81-716a5179dbb5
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
      - effect: NoExecute
        key: spot
        operator: Equal
        tolerationSeconds: 60
        value: "true"
  status:
    conditions:
    - lastTransitionTime: "2026-12-20T05:31:59Z"
      message: The runner takes calls
      observedGeneration: 1
      reason: Valid
      status: "True"
      type: Ready
    observedGeneration: 1
    runner:
      readyReplicas: 2
      replicas: 2
- apiVersion: davit.dev/v1alpha1
  kind: Tenant
  metadata:
    creationTimestamp: "2026-12-20T05:31:56Z"
    generation: 1
    name: warehouse
    uid: 6c501302-da5e-4b7c-ab62-ca33057fe38e
  spec:
    artifacts:
      oci:
        repository: reg.example/davit/warehouse
        secretRef:
          name: registry
    executions:
      historyLimit: 100
      maxPending: 1000
      ttlSecondsAfterFinished: 86400
    limits:
      maxMemory: 512Mi
      maxTimeout: 2m0s
    registries:
    - reg.example
    runner:
      replicas: 1
  status:
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:00Z"
      message: The runner takes calls
      observedGeneration: 1
      reason: Valid
      status: "True"
      type: Ready
    observedGeneration: 1
    runner:
      readyReplicas: 1
      replicas: 1
kind: List
