apiVersion: v1
items:
- apiVersion: v1
  data:
    token: bm90LWEtcmVhbC10b2tlbg==
  kind: Secret
  metadata:
    creationTimestamp: "2026-12-20T05:31:54Z"
    labels:
      davit.dev/credential: "true"
    name: crm
    namespace: shop
    uid: a22ff023-a7de-4048-8c0d-1ea4d8fd11a2
  type: Opaque
- apiVersion: v1
  data:
    .dockerconfigjson: eyJhdXRocyI6eyJyZWcuZXhhbXBsZSI6eyJhdXRoIjoiYzJodmNEcHViM1F0WVMxeVpXRnNMWEJoYzNOM2IzSmsifX19
  kind: Secret
  metadata:
    creationTimestamp: "2026-12-20T05:31:50Z"
    labels:
      davit.dev/credential: "true"
    name: registry
    namespace: shop
    uid: 5165149f-5310-4105-b30e-38da88ccbb9d
  type: kubernetes.io/dockerconfigjson
- apiVersion: v1
  data:
    .dockerconfigjson: eyJhdXRocyI6eyJyZWcuZXhhbXBsZSI6eyJhdXRoIjoiYzJodmNEcHViM1F0WVMxeVpXRnNMWEJoYzNOM2IzSmsifX19
  kind: Secret
  metadata:
    creationTimestamp: "2026-12-20T05:31:52Z"
    labels:
      davit.dev/credential: "true"
    name: registry
    namespace: warehouse
    uid: 659f20e8-2dba-4a44-b3f5-a7dac0019e2a
  type: kubernetes.io/dockerconfigjson
kind: List
