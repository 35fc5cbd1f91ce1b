apiVersion: davit.dev/v1alpha1
kind: Function
metadata:
  name: add
spec:
  description: Adds two numbers
  language: assemblyscript
  source: |
    import { JSON } from "json-as";

    @json
    class Terms {
      a: f64 = 0;
      b: f64 = 0;
    }

    @json
    class Total {
      sum: f64 = 0;
    }

    export function handle(input: string): string {
      const terms = JSON.parse<Terms>(input);
      return JSON.stringify<Total>({ sum: terms.a + terms.b });
    }
---
apiVersion: davit.dev/v1alpha1
kind: Execution
metadata:
  name: add-2-3
spec:
  functionRef:
    name: add
  input:
    a: 2
    b: 3
