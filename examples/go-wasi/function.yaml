apiVersion: davit.dev/v1alpha1
kind: Function
metadata:
  name: split
spec:
  description: Splits a bill
  language: wasm
  sourceFrom:
    oci:
      reference: reg.example/shop/split:1
---
apiVersion: davit.dev/v1alpha1
kind: Execution
metadata:
  name: split-three-ways
spec:
  functionRef: {name: split}
  input: {cents: 1000, people: 3}
