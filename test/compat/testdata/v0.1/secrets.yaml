apiVersion: v1
items:
- apiVersion: v1
  data:
    token: bm90LWEtcmVhbC10b2tlbg==
  kind: Secret
  metadata:
    labels:
      davit.dev/credential: "true"
    name: crm
    namespace: shop
kind: List
