//go:build e2e

package e2e

// Guests that several specs use. Both turn {"a": 2, "b": 3} into {"sum": 5}.
const (
	addJavaScript = `export default ({ a, b }) => ({ sum: a + b });`

	addAssemblyScript = `import { JSON } from "json-as";

@json
class Terms {
  a: i32 = 0;
  b: i32 = 0;
}

@json
class Total {
  sum: i32 = 0;
}

export function handle(input: string): string {
  const terms = JSON.parse<Terms>(input);
  return JSON.stringify<Total>({ sum: terms.a + terms.b });
}
`
)
