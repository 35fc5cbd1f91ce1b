apiVersion: davit.dev/v1alpha1
kind: Function
metadata:
  name: balance
spec:
  description: Adds up a customer's unpaid invoices
  language: javascript
  endpoints:
  - name: invoices
  source: |
    import endpoint from "mechanics:endpoint";

    export default async function ({ customer }) {
      const { body: invoices } = await endpoint("invoices", { urlParams: { customer } });
      const unpaid = invoices.filter((invoice) => !invoice.paid);
      return { owedCents: unpaid.reduce((sum, invoice) => sum + invoice.cents, 0) };
    }
---
apiVersion: davit.dev/v1alpha1
kind: Execution
metadata:
  name: balance-c42
spec:
  functionRef: {name: balance}
  input: {customer: c42}
