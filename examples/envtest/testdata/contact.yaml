apiVersion: davit.dev/v1alpha1
kind: Function
metadata: {name: greet}
spec:
  language: typescript
  endpoints: [{name: contact}]
  source: |
    import endpoint from "mechanics:endpoint";

    export default async ({ id }: { id: string }) => {
      const { body } = await endpoint("contact", { urlParams: { id } });
      return { greeting: `Hello, ${body.name}` };
    };
---
apiVersion: davit.dev/v1alpha1
kind: EndpointConfig
metadata: {name: contact}
spec:
  method: GET
  urlTemplate: https://crm.example.com/contacts/{id}
  urlParamSpecs: {id: {}}
  secretHeaders:
  - {name: authorization, prefix: "Bearer ", secretKeyRef: {name: crm, key: token}}
---
apiVersion: v1
kind: Secret
metadata:
  name: crm
  labels: {davit.dev/credential: "true"}
stringData: {token: test-token}
