//go:build e2e

package e2e

import (
	"flag"

	. "github.com/onsi/ginkgo/v2"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/test/e2e/internal/harness"
)

// faults labels the specs of `make test-faults`.
var faults = Label("faults")

var longFaults = flag.Bool("long-faults", false, "run the long form of the specs labelled faults")

// sized picks a value for the short or the long form. Flags are parsed before a container's body runs.
func sized[T any](short, long T) T {
	if *longFaults {
		return long
	}
	return short
}

// passing returns a public Function that passes a Gate once, under the name in
// its input or else as "call", and then returns that name.
func passing(name, gate, timeout string) string {
	return harness.Function(name, v1alpha1.LanguageJavaScript, `import endpoint from "mechanics:endpoint";

export default async ({ path = "call" }) => {
  await endpoint("gate", { urlParams: { path } });
  return path;
};`, "access: Public", "limits: {timeout: "+timeout+"}", "endpoints: [{name: gate, endpointConfigRef: {name: "+gate+"}}]")
}
