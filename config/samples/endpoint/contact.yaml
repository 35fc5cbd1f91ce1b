# Put your own API's host here and in tenant.yaml, and its token in the Secret.
apiVersion: v1
kind: Secret
metadata:
  name: crm
  labels:
    davit.dev/credential: "true"
stringData:
  token: replace-me
---
apiVersion: davit.dev/v1alpha1
kind: EndpointConfig
metadata:
  name: crm-contact
spec:
  method: GET
  urlTemplate: https://api.example.com/contacts/{id}
  urlParamSpecs:
    id: {minBytes: 1, maxBytes: 64}
  secretHeaders:
  - name: authorization
    prefix: "Bearer "
    secretKeyRef: {name: crm, key: token}
  timeoutMs: 2000
  retryPolicy:
    maxAttempts: 3
---
apiVersion: davit.dev/v1alpha1
kind: Function
metadata:
  name: contact
spec:
  description: Looks a contact up, with a token that the code never sees
  language: javascript
  endpoints:
  - name: crm-contact
  source: |
    import endpoint from "mechanics:endpoint";

    export default async ({ id }) => {
      const response = await endpoint("crm-contact", { urlParams: { id } });
      return response.body;
    };
