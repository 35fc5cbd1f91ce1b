apiVersion: davit.dev/v1alpha1
kind: EndpointConfig
metadata:
  name: rates
spec:
  method: GET
  urlTemplate: https://rates.example.com/latest
---
apiVersion: davit.dev/v1alpha1
kind: Function
metadata:
  name: convert
spec:
  description: Converts a price at today's rate
  language: javascript
  endpoints:
  - name: rates
  source: |
    import endpoint from "mechanics:endpoint";

    export default async function ({ cents, currency }) {
      const { body: rates } = await endpoint("rates");
      return { cents: Math.round(cents * rates[currency]), currency };
    }
