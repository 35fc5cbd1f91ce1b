apiVersion: davit.dev/v1alpha1
kind: Function
metadata:
  name: sync-stock
spec:
  description: Tells the store what the warehouse can ship
  language: javascript
  endpoints:
  - name: stock-levels
  - name: store-availability
  source: |
    import endpoint from "mechanics:endpoint";

    export default async function ({ reserve }) {
      const { body: levels } = await endpoint("stock-levels");
      const availability = levels.map(({ sku, count }) => ({ sku, available: count > reserve }));
      await endpoint("store-availability", { body: availability });
      return { synced: availability.length };
    }
---
apiVersion: davit.dev/v1alpha1
kind: CronExecution
metadata:
  name: sync-stock
spec:
  schedule: "*/15 * * * *"
  concurrencyPolicy: Forbid
  template:
    functionRef: {name: sync-stock}
    input: {reserve: 2}
    # A PUT of the whole list is safe to repeat, so a run whose runner is lost may start again.
    maxAttempts: 2
