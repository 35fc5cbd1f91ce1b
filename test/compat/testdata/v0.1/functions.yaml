apiVersion: v1
items:
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T05:18:24Z"
    generation: 1
    name: broken
    namespace: shop
    uid: 3650e0e3-cc19-4eee-9a64-847da6c27366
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
    buildKey: 690f487315e4613e761d38cdbcce232c7914dac9f627fc8982d388f692a3f8e2
    compileError: 'main.js:1:30: Unexpected ";"'
    conditions:
    - lastTransitionTime: "2026-12-20T05:18:24Z"
      message: 'main.js:1:30: Unexpected ";"'
      observedGeneration: 1
      reason: CompileError
      status: "False"
      type: Ready
    - lastTransitionTime: "2026-12-20T05:18:25Z"
      message: 'main.js:1:30: Unexpected ";"'
      observedGeneration: 1
      reason: CompileError
      status: "True"
      type: Stalled
    observedGeneration: 1
    phase: Failed
    updatedAt: "2026-12-20T05:18:24Z"
    url: http://davit-runner.shop.svc/invoke/broken
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T05:18:24Z"
    generation: 1
    name: contact
    namespace: shop
    uid: 344e6c06-d626-4a65-b782-26ce4d603a63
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
      buildKey: dd1f8f702dd21818224b8a1468c1aecef8609f8bc74c789c6b00e711b0a1273c
      configMap: contact-64d6ff41a4
      digest: sha256:d1f1adfb90d4c466c1f365d56f2b9f88afc376752b7051344a996243099b56c2
      size: 661
    buildKey: dd1f8f702dd21818224b8a1468c1aecef8609f8bc74c789c6b00e711b0a1273c
    conditions:
    - lastTransitionTime: "2026-12-20T05:18:25Z"
      message: Serving
      observedGeneration: 1
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 1
    phase: Ready
    updatedAt: "2026-12-20T05:18:24Z"
    url: http://davit-runner.shop.svc/invoke/contact
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T05:18:24Z"
    generation: 2
    name: echo
    namespace: shop
    uid: 4bbb9832-c92e-465e-928b-f7f7bab845af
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
      buildKey: 9b40dc9683966ff59b6e4a194c9e581217274a016b6d7aee0be3bd2abfdd838f
      configMap: echo-543115935a
      digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
      oci: reg.example/shop/echo@sha256:61aee205a405602f15745c4cb47761562f8900d35bb9fe4524d1cb07cbaa8bc0
      pullSecret: registry
      size: 165
    buildKey: 9b40dc9683966ff59b6e4a194c9e581217274a016b6d7aee0be3bd2abfdd838f
    conditions:
    - lastTransitionTime: "2026-12-20T05:18:38Z"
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
      buildKey: 59cb5f136f90a1ded8bf8d44069c2312608aaa25b09c13188a59738dd1a12ba9
      configMap: echo-3bca06e783
      digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
      oci: reg.example/shop/echo@sha256:61aee205a405602f15745c4cb47761562f8900d35bb9fe4524d1cb07cbaa8bc0
      pullSecret: registry
      size: 165
    updatedAt: "2026-12-20T05:18:38Z"
    url: http://davit-runner.shop.svc/invoke/echo
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T05:18:24Z"
    generation: 1
    name: exact
    namespace: shop
    uid: cd1d53cb-8b81-4112-acca-2dbf8f8f68f2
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
      buildKey: e9cecfcef636a90605d36179d79a833a4759bc4560531cc2bfeda052b4a05078
      configMap: exact-c78a2465db
      digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
      size: 165
    buildKey: e9cecfcef636a90605d36179d79a833a4759bc4560531cc2bfeda052b4a05078
    conditions:
    - lastTransitionTime: "2026-12-20T05:18:25Z"
      message: Serving
      observedGeneration: 1
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 1
    phase: Ready
    updatedAt: "2026-12-20T05:18:24Z"
    url: http://davit-runner.shop.svc/invoke/exact
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T05:18:24Z"
    generation: 1
    name: hook
    namespace: shop
    uid: d3c261b2-f149-4633-a247-eecf0294f9f3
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
      buildKey: 23e2be18595a74577082c28c843823776ef0ccb27d4ee66ed25107252200b889
      configMap: hook-b8519d79d5
      digest: sha256:298f58f55742b35d6cafb0e74ac2ad6e772899936a0470afa69482ebbcf5f4a4
      size: 25636
    buildKey: 23e2be18595a74577082c28c843823776ef0ccb27d4ee66ed25107252200b889
    conditions:
    - lastTransitionTime: "2026-12-20T05:18:38Z"
      message: Serving
      observedGeneration: 1
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 1
    phase: Ready
    updatedAt: "2026-12-20T05:18:24Z"
    url: http://davit-runner.shop.svc/invoke/hook
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T05:18:24Z"
    generation: 2
    name: refuse
    namespace: shop
    uid: b7281446-db67-4e20-9e18-1afc0e9f1dc3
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
      buildKey: 1172da89ced8676285f59dfdacdddc66052f7b429f77f9dc86f8edd8d770cebe
      configMap: refuse-8be0fb54b2
      digest: sha256:ed35cbd50a219afab634c79a6ec899abc3a87f23b55f8288b9a0d5bebb37decf
      size: 374
    buildKey: 1172da89ced8676285f59dfdacdddc66052f7b429f77f9dc86f8edd8d770cebe
    conditions:
    - lastTransitionTime: "2026-12-20T05:18:38Z"
      message: Serving
      observedGeneration: 2
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 2
    phase: Ready
    retainedArtifacts:
    - abi: mechanics
      buildKey: 6a6a9bdace46d070b5ca4c457de324631f7c701b80ea503f2321a3373a0ce911
      configMap: refuse-b764f2fa7c
      digest: sha256:7f1ed1ef28e30bd6c7f5159d89f0359a497946a5ab4a6581abefd61fd82f0731
      size: 271
    updatedAt: "2026-12-20T05:18:38Z"
    url: http://davit-runner.shop.svc/invoke/refuse
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T05:18:24Z"
    generation: 1
    name: wrap
    namespace: shop
    uid: d875cf19-583c-4cc1-9a53-9fee3916e9c8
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
      buildKey: 1939318ae5afc74bddef3d23fa9628d34e0ff78c1639315d1f5fec01e12ae196
      configMap: wrap-430bdda3ea
      digest: sha256:85cca4da3835ac63707f41ab5a9ec8815fbc61fed628e431504ba7b78ae8f37a
      size: 4267
    buildKey: 1939318ae5afc74bddef3d23fa9628d34e0ff78c1639315d1f5fec01e12ae196
    conditions:
    - lastTransitionTime: "2026-12-20T05:18:35Z"
      message: Serving
      observedGeneration: 1
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 1
    phase: Ready
    updatedAt: "2026-12-20T05:18:24Z"
    url: http://davit-runner.shop.svc/invoke/wrap
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T05:18:24Z"
    generation: 1
    name: stock
    namespace: warehouse
    uid: e2ae86e8-c286-423e-9b24-04028f90476b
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
      buildKey: 48365d07a5e516ba608a8c110208940c182afefb22eb87ffb11e95f92c0b9159
      configMap: stock-0b4a0e817f
      digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
      oci: reg.example/davit/warehouse@sha256:61aee205a405602f15745c4cb47761562f8900d35bb9fe4524d1cb07cbaa8bc0
      pullSecret: registry
      size: 165
    buildKey: 48365d07a5e516ba608a8c110208940c182afefb22eb87ffb11e95f92c0b9159
    conditions:
    - lastTransitionTime: "2026-12-20T05:18:25Z"
      message: Serving
      observedGeneration: 1
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 1
    phase: Ready
    resolvedSource: reg.example/shop/echo@sha256:61aee205a405602f15745c4cb47761562f8900d35bb9fe4524d1cb07cbaa8bc0
    updatedAt: "2026-12-20T05:18:24Z"
    url: http://davit-runner.warehouse.svc/invoke/stock
kind: List
