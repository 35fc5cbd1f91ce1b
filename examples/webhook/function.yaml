apiVersion: davit.dev/v1alpha1
kind: Function
metadata:
  name: shipping-rates
spec:
  description: Quotes shipping for a shop's checkout
  access: Public
  language: javascript
  limits: {timeout: 1s, memory: 64Mi}
  source: |
    export default function (cart) {
      if (!Array.isArray(cart?.items)) {
        return { rates: [], problem: "items must be a list" };
      }
      const grams = cart.items.reduce((sum, item) => sum + item.grams * item.quantity, 0);
      const rates = [{ service: "parcel", cents: 400 + 100 * Math.ceil(grams / 1000) }];
      if (grams <= 500) {
        rates.unshift({ service: "letter", cents: 200 });
      }
      return { rates };
    }
