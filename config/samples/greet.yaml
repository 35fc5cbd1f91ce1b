apiVersion: davit.dev/v1alpha1
kind: Function
metadata:
  name: greet
spec:
  description: Greets a contact
  language: javascript
  source: |
    export default (contact) => ({ hello: contact.name })
---
apiVersion: davit.dev/v1alpha1
kind: Execution
metadata:
  name: greet-ada
spec:
  functionRef:
    name: greet
  input:
    name: Ada
