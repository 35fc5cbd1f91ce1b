apiVersion: v2
name: davit
description: Builds and runs tenants' JavaScript and WebAssembly in sandboxes
type: application
version: 0.1.0
appVersion: dev
keywords: [operator, webassembly, javascript, multi-tenancy]
annotations:
  artifacthub.io/license: Apache-2.0
