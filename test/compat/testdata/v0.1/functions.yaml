apiVersion: v1
items:
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T05:31:59Z"
    generation: 1
    name: broken
    namespace: shop
    uid: eab2979d-0341-4d8c-9a36-8042bef55a2c
  spec:
    access: Authenticated
    language: javascript
    limits:
      maxLoopIterations: 1000000
      maxRecursionDepth: 512
      maxStackSize: 10240
      memory: 128Mi
      timeout: 10s
    source: |
      export default (arg) => arg +;
    updateStrategy: KeepServing
  status:
    buildKey: bb45b24c42b917613708ba29a5b0e07c4b398a9682b40634d7e298dfb8e9d83c
    compileError: 'main.js:1:30: Unexpected ";"'
    conditions:
    - lastTransitionTime: "2026-12-20T05:31:59Z"
      message: 'main.js:1:30: Unexpected ";"'
      observedGeneration: 1
      reason: CompileError
      status: "False"
      type: Ready
    - lastTransitionTime: "2026-12-20T05:31:59Z"
      message: 'main.js:1:30: Unexpected ";"'
      observedGeneration: 1
      reason: CompileError
      status: "True"
      type: Stalled
    observedGeneration: 1
    phase: Failed
    updatedAt: "2026-12-20T05:31:59Z"
    url: http://davit-runner.shop.svc/invoke/broken
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T05:31:58Z"
    generation: 1
    name: contact
    namespace: shop
    uid: 22e5b6c3-deb9-4cc5-8773-da5eb5c373b4
  spec:
    access: Authenticated
    description: Looks a contact up
    endpoints:
    - endpointConfigRef:
        name: crm
      name: primary
    language: javascript
    limits:
      maxLoopIterations: 1000000
      maxRecursionDepth: 512
      maxStackSize: 10240
      memory: 128Mi
      timeout: 1m0s
    source: |
      import endpoint from "mechanics:endpoint";

      export default async ({ id }) => {
        console.log("looking up", id);
        return (await endpoint("primary", { urlParams: { id }, body: {} })).body;
      };
    updateStrategy: KeepServing
  status:
    abi: mechanics
    artifact:
      abi: mechanics
      buildKey: 60da2f03c7fb01c5f1388af246f65823fba03326b2ba5f5dd7e298dfb8e9d83c
      configMap: contact-150080b02a
      digest: sha256:d1f1adfb90d4c466c1f365d56f2b9f88afc376752b7051344a996243099b56c2
      size: 661
    buildKey: 60da2f03c7fb01c5f1388af246f65823fba03326b2ba5f5dd7e298dfb8e9d83c
    conditions:
    - lastTransitionTime: "2026-12-20T05:31:59Z"
      message: Serving
      observedGeneration: 1
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 1
    phase: Ready
    updatedAt: "2026-12-20T05:31:58Z"
    url: http://davit-runner.shop.svc/invoke/contact
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T05:31:58Z"
    generation: 2
    name: echo
    namespace: shop
    uid: aabdbb09-1a06-4d14-a19f-6b261b4205c6
  spec:
    access: Authenticated
    description: Returns its input
    language: wasm
    limits:
      maxLoopIterations: 1000000
      maxRecursionDepth: 512
      maxStackSize: 10240
      memory: 128Mi
      timeout: 1m0s
    sourceFrom:
      oci:
        reference: reg.example/shop/echo:1
        secretRef:
          name: registry
    updateStrategy: KeepServing
  status:
    abi: wasi
    artifact:
      abi: wasi
      buildKey: 8f9ee1c2e0fa322196a12e1358072f8a6462c11ecb91fdb5d7e298dfb8e9d83c
      configMap: echo-761611591e
      digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
      oci: reg.example/shop/echo@sha256:61aee205a405602f15745c4cb47761562f8900d35bb9fe4524d1cb07cbaa8bc0
      pullSecret: registry
      size: 165
    buildKey: 8f9ee1c2e0fa322196a12e1358072f8a6462c11ecb91fdb5d7e298dfb8e9d83c
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:17Z"
      message: Serving
      observedGeneration: 2
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 2
    phase: Ready
    resolvedSource: reg.example/shop/echo@sha256:61aee205a405602f15745c4cb47761562f8900d35bb9fe4524d1cb07cbaa8bc0
    retainedArtifacts:
    - abi: wasi
      buildKey: 79442033cccdf47a7ab51806982724268c80b58881ffbc36d7e298dfb8e9d83c
      configMap: echo-3fe711850a
      digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
      oci: reg.example/shop/echo@sha256:61aee205a405602f15745c4cb47761562f8900d35bb9fe4524d1cb07cbaa8bc0
      pullSecret: registry
      size: 165
    updatedAt: "2026-12-20T05:32:17Z"
    url: http://davit-runner.shop.svc/invoke/echo
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T05:31:59Z"
    generation: 1
    name: exact
    namespace: shop
    uid: b03d42fa-ed5e-4640-a2ac-24cafb614b82
  spec:
    access: Authenticated
    language: wasm
    limits:
      maxLoopIterations: 1000000
      maxRecursionDepth: 512
      maxStackSize: 10240
      memory: 128Mi
      timeout: 1m0s
    sourceFrom:
      configMapKeyRef:
        key: echo.wasm
        name: modules
    updateStrategy: KeepServing
  status:
    abi: wasi
    artifact:
      abi: wasi
      buildKey: a8eded696bcf7a53b5d41e6bb4d0a875490eefe8fd7f10bbd7e298dfb8e9d83c
      configMap: exact-e74e23179d
      digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
      size: 165
    buildKey: a8eded696bcf7a53b5d41e6bb4d0a875490eefe8fd7f10bbd7e298dfb8e9d83c
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:00Z"
      message: Serving
      observedGeneration: 1
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 1
    phase: Ready
    updatedAt: "2026-12-20T05:31:59Z"
    url: http://davit-runner.shop.svc/invoke/exact
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T05:31:58Z"
    generation: 1
    name: hook
    namespace: shop
    uid: 165c956b-15b9-43c8-9730-d05e59178cd7
  spec:
    access: Public
    language: assemblyscript
    limits:
      maxLoopIterations: 1000000
      maxRecursionDepth: 512
      maxStackSize: 10240
      memory: 128Mi
      timeout: 1m0s
    source: |
      import { Request, Response, log, serve } from "davit/alga";
      export { alloc, handler } from "davit/alga";

      serve((request: Request): Response => {
        log.info(request.method + " " + request.path);
        return Response.text("got " + request.text(), 201);
      });
    updateStrategy: KeepServing
  status:
    abi: alga
    artifact:
      abi: alga
      buildKey: d41d582a173d88b9eec7621e83ae40825f1c17bbfda76db872dcca743660d6fe
      configMap: hook-cf2a545b0e
      digest: sha256:298f58f55742b35d6cafb0e74ac2ad6e772899936a0470afa69482ebbcf5f4a4
      size: 25636
    buildKey: d41d582a173d88b9eec7621e83ae40825f1c17bbfda76db872dcca743660d6fe
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:15Z"
      message: Serving
      observedGeneration: 1
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 1
    phase: Ready
    updatedAt: "2026-12-20T05:31:58Z"
    url: http://davit-runner.shop.svc/invoke/hook
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T05:31:58Z"
    generation: 2
    name: refuse
    namespace: shop
    uid: e5261a39-34bc-4566-8010-4d769c6fcb42
  spec:
    access: Authenticated
    language: typescript
    limits:
      maxLoopIterations: 1000000
      maxRecursionDepth: 512
      maxStackSize: 10240
      memory: 128Mi
      timeout: 1m0s
    source: |
      interface Order { id: number }

      export default (order: Order): never => {
        throw new Error(`order ${order.id} is refused`);
      };
    updateStrategy: Recreate
  status:
    abi: mechanics
    artifact:
      abi: mechanics
      buildKey: 243606efd5902f14cc64588baf73fb495d8d1cbdfe43ab63d7e298dfb8e9d83c
      configMap: refuse-b56b0089a5
      digest: sha256:ed35cbd50a219afab634c79a6ec899abc3a87f23b55f8288b9a0d5bebb37decf
      size: 374
    buildKey: 243606efd5902f14cc64588baf73fb495d8d1cbdfe43ab63d7e298dfb8e9d83c
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:16Z"
      message: Serving
      observedGeneration: 2
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 2
    phase: Ready
    retainedArtifacts:
    - abi: mechanics
      buildKey: 860ffaf4970ced5285f50537a85e265eb19200b2abbf3f87d7e298dfb8e9d83c
      configMap: refuse-66589451a2
      digest: sha256:7f1ed1ef28e30bd6c7f5159d89f0359a497946a5ab4a6581abefd61fd82f0731
      size: 271
    updatedAt: "2026-12-20T05:32:16Z"
    url: http://davit-runner.shop.svc/invoke/refuse
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T05:31:58Z"
    generation: 1
    name: wrap
    namespace: shop
    uid: fbe3eaed-087f-4a6e-a436-36fe0735d3ed
  spec:
    access: Authenticated
    language: assemblyscript
    limits:
      maxLoopIterations: 1000000
      maxRecursionDepth: 512
      maxStackSize: 10240
      memory: 128Mi
      timeout: 1m0s
    source: |
      export function handle(input: string): string {
        console.log("wrapping");
        return "[" + input + "]";
      }
    updateStrategy: KeepServing
  status:
    abi: handle
    artifact:
      abi: handle
      buildKey: ace615fa08261b9f2216205275dc288b78e591e71baa0ac172dcca743660d6fe
      configMap: wrap-6c9a08e9aa
      digest: sha256:85cca4da3835ac63707f41ab5a9ec8815fbc61fed628e431504ba7b78ae8f37a
      size: 4267
    buildKey: ace615fa08261b9f2216205275dc288b78e591e71baa0ac172dcca743660d6fe
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:12Z"
      message: Serving
      observedGeneration: 1
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 1
    phase: Ready
    updatedAt: "2026-12-20T05:31:58Z"
    url: http://davit-runner.shop.svc/invoke/wrap
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T05:31:59Z"
    generation: 1
    name: stock
    namespace: warehouse
    uid: a235b071-485e-49ac-ac1a-23f7b3215272
  spec:
    access: Authenticated
    language: wasm
    limits:
      maxLoopIterations: 1000000
      maxRecursionDepth: 512
      maxStackSize: 10240
      memory: 128Mi
      timeout: 1m0s
    sourceFrom:
      oci:
        reference: reg.example/shop/echo:1
        secretRef:
          name: registry
    updateStrategy: KeepServing
  status:
    abi: wasi
    artifact:
      abi: wasi
      buildKey: 80af7b884ea63c0fe143259fd1437401da3a2ce52b9ab3d4e587ceb4bca1ee11
      configMap: stock-24e53b13cc
      digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
      oci: reg.example/davit/warehouse@sha256:61aee205a405602f15745c4cb47761562f8900d35bb9fe4524d1cb07cbaa8bc0
      pullSecret: registry
      size: 165
    buildKey: 80af7b884ea63c0fe143259fd1437401da3a2ce52b9ab3d4e587ceb4bca1ee11
    conditions:
    - lastTransitionTime: "2026-12-20T05:32:00Z"
      message: Serving
      observedGeneration: 1
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 1
    phase: Ready
    resolvedSource: reg.example/shop/echo@sha256:61aee205a405602f15745c4cb47761562f8900d35bb9fe4524d1cb07cbaa8bc0
    updatedAt: "2026-12-20T05:31:59Z"
    url: http://davit-runner.warehouse.svc/invoke/stock
kind: List
