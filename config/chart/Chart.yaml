apiVersion: v2
name: davit
description: Builds and runs tenants' JavaScript and WebAssembly in sandboxes
type: application
version: 0.1.0
appVersion: dev
# The CRDs use CEL functions that older API servers lack. -0 admits versions such as 1.31.2-gke.1.
kubeVersion: ">=1.31.0-0"
keywords: [operator, webassembly, javascript, multi-tenancy]
annotations:
  artifacthub.io/license: Apache-2.0
