apiVersion: davit.dev/v1alpha1
kind: EndpointConfig
metadata:
  name: stock-levels
spec:
  method: GET
  urlTemplate: https://stock.example.com/levels
  retryPolicy: {maxAttempts: 3}
---
apiVersion: davit.dev/v1alpha1
kind: EndpointConfig
metadata:
  name: store-availability
spec:
  method: PUT
  urlTemplate: https://store.example.com/availability
  retryPolicy: {maxAttempts: 3}
