apiVersion: davit.dev/v1alpha1
kind: Function
metadata:
  name: links
spec:
  description: Redirects short links
  access: Public
  language: assemblyscript
  sourceFrom:
    configMapKeyRef: {name: links-source, key: main.ts}
