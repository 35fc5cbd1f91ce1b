# Runs once, and fails the sync if it fails. Rename it to run it again.
apiVersion: davit.dev/v1alpha1
kind: Execution
metadata:
  name: smoke-test-1
spec:
  functionRef: {name: slug}
  input: {title: "Hello, World!"}
