apiVersion: v1
items:
- apiVersion: v1
  data:
    token: bm90LWEtcmVhbC10b2tlbg==
  kind: Secret
  metadata:
    creationTimestamp: "2026-12-20T05:18:20Z"
    labels:
      davit.dev/credential: "true"
    name: crm
    namespace: shop
    uid: 4d53809b-d22d-4752-aeb3-aa10bb1f3908
  type: Opaque
- apiVersion: v1
  data:
    .dockerconfigjson: eyJhdXRocyI6eyJyZWcuZXhhbXBsZSI6eyJhdXRoIjoiYzJodmNEcHViM1F0WVMxeVpXRnNMWEJoYzNOM2IzSmsifX19
  kind: Secret
  metadata:
    creationTimestamp: "2026-12-20T05:18:19Z"
    labels:
      davit.dev/credential: "true"
    name: registry
    namespace: shop
    uid: ae9a9f8b-c5ea-4de0-93e7-7daa82b8be3b
  type: kubernetes.io/dockerconfigjson
- apiVersion: v1
  data:
    .dockerconfigjson: eyJhdXRocyI6eyJyZWcuZXhhbXBsZSI6eyJhdXRoIjoiYzJodmNEcHViM1F0WVMxeVpXRnNMWEJoYzNOM2IzSmsifX19
  kind: Secret
  metadata:
    creationTimestamp: "2026-12-20T05:18:20Z"
    labels:
      davit.dev/credential: "true"
    name: registry
    namespace: warehouse
    uid: 45f95931-fd2b-4c26-865b-ec0a330f6679
  type: kubernetes.io/dockerconfigjson
kind: List
