apiVersion: v1
items:
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T03:55:14Z"
    generation: 1
    name: contact
    namespace: shop
    uid: f1fa160d-ac15-428d-ac06-1071b250e4a8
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
      buildKey: 3a41d0fb8d2e4ee6bc8c3140e0e23ef73c3c00809d972ca989990659b5bda31b
      configMap: contact-3a41d0fb8d
      digest: sha256:d1f1adfb90d4c466c1f365d56f2b9f88afc376752b7051344a996243099b56c2
      size: 661
    buildKey: 3a41d0fb8d2e4ee6bc8c3140e0e23ef73c3c00809d972ca989990659b5bda31b
    conditions:
    - lastTransitionTime: "2026-12-20T03:55:15Z"
      message: Serving
      observedGeneration: 1
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 1
    phase: Ready
    updatedAt: "2026-12-20T03:55:14Z"
    url: http://davit-runner.shop.svc/invoke/contact
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T03:55:15Z"
    generation: 1
    name: refuse
    namespace: shop
    uid: 3295441e-f8af-4f9e-b056-bac049b46574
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
      buildKey: 00258cdabad38aa701db192b22f8d2f3046f0c06274bcfe1e06f7dfc31361083
      configMap: refuse-00258cdaba
      digest: sha256:ed35cbd50a219afab634c79a6ec899abc3a87f23b55f8288b9a0d5bebb37decf
      size: 374
    buildKey: 00258cdabad38aa701db192b22f8d2f3046f0c06274bcfe1e06f7dfc31361083
    conditions:
    - lastTransitionTime: "2026-12-20T03:55:15Z"
      message: Serving
      observedGeneration: 1
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 1
    phase: Ready
    updatedAt: "2026-12-20T03:55:15Z"
    url: http://davit-runner.shop.svc/invoke/refuse
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T03:55:15Z"
    generation: 1
    name: wrap
    namespace: shop
    uid: b966fd66-2e95-400c-b6fa-1b9d68deb3ce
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
      buildKey: 7876dcb9db47054a728b96d46322a5c9283891dbf6d6467f719350e72aa2bbdb
      configMap: wrap-7876dcb9db
      digest: sha256:85cca4da3835ac63707f41ab5a9ec8815fbc61fed628e431504ba7b78ae8f37a
      size: 4267
    buildKey: 7876dcb9db47054a728b96d46322a5c9283891dbf6d6467f719350e72aa2bbdb
    conditions:
    - lastTransitionTime: "2026-12-20T03:55:23Z"
      message: Serving
      observedGeneration: 1
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 1
    phase: Ready
    updatedAt: "2026-12-20T03:55:15Z"
    url: http://davit-runner.shop.svc/invoke/wrap
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T03:55:23Z"
    generation: 1
    name: hook
    namespace: shop
    uid: 31caf9d4-f010-4660-8960-b8f39b5f3a72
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
      buildKey: 965b88c5c96eda053ba260a0b35be9a2520e20bdb7341e789179e673e60ddfa9
      configMap: hook-965b88c5c9
      digest: sha256:298f58f55742b35d6cafb0e74ac2ad6e772899936a0470afa69482ebbcf5f4a4
      size: 25636
    buildKey: 965b88c5c96eda053ba260a0b35be9a2520e20bdb7341e789179e673e60ddfa9
    conditions:
    - lastTransitionTime: "2026-12-20T03:55:38Z"
      message: Serving
      observedGeneration: 1
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 1
    phase: Ready
    updatedAt: "2026-12-20T03:55:23Z"
    url: http://davit-runner.shop.svc/invoke/hook
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T03:55:38Z"
    generation: 1
    name: echo
    namespace: shop
    uid: c59f56bf-c66d-4032-8a73-e8eff7726723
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
    updateStrategy: KeepServing
  status:
    abi: wasi
    artifact:
      abi: wasi
      buildKey: d0af123507a3735701cc31120b82bf8363f7dc47a84a223607d7885dd797d5ec
      configMap: echo-d0af123507
      digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
      oci: reg.example/shop/echo@sha256:61aee205a405602f15745c4cb47761562f8900d35bb9fe4524d1cb07cbaa8bc0
      size: 165
    buildKey: d0af123507a3735701cc31120b82bf8363f7dc47a84a223607d7885dd797d5ec
    conditions:
    - lastTransitionTime: "2026-12-20T03:55:38Z"
      message: Serving
      observedGeneration: 1
      reason: Serving
      status: "True"
      type: Ready
    observedGeneration: 1
    phase: Ready
    resolvedSource: reg.example/shop/echo@sha256:61aee205a405602f15745c4cb47761562f8900d35bb9fe4524d1cb07cbaa8bc0
    updatedAt: "2026-12-20T03:55:38Z"
    url: http://davit-runner.shop.svc/invoke/echo
- apiVersion: davit.dev/v1alpha1
  kind: Function
  metadata:
    creationTimestamp: "2026-12-20T03:55:38Z"
    generation: 1
    name: broken
    namespace: shop
    uid: 740bfafc-df69-4e70-9d41-7913e05e1806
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
    buildKey: 2836ed6898191d75f1cd031c16c9249ce261078acd593a9a7dd3a4149ef0e155
    compileError: 'main.js:1:30: Unexpected ";"'
    conditions:
    - lastTransitionTime: "2026-12-20T03:55:39Z"
      message: 'main.js:1:30: Unexpected ";"'
      observedGeneration: 1
      reason: CompileError
      status: "False"
      type: Ready
    - lastTransitionTime: "2026-12-20T03:55:39Z"
      message: 'main.js:1:30: Unexpected ";"'
      observedGeneration: 1
      reason: CompileError
      status: "True"
      type: Stalled
    observedGeneration: 1
    phase: Failed
    updatedAt: "2026-12-20T03:55:38Z"
    url: http://davit-runner.shop.svc/invoke/broken
kind: List
