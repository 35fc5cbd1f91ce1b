package js_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"davit.dev/davit/internal/sandbox/guest"
)

func TestConsoleShowsTheUsersLines(t *testing.T) {
	const source = `interface Unused { a: number }
function fail(): never { throw new Error("inner") }
export default () => {
  try { [1].map(fail) } catch (cause) { console.log(new Error("outer", { cause })) }
  console.trace("here")
}`
	const want = `Error: outer
    at src/my app.ts:4:53 {
  [cause]: Error: inner
      at fail (src/my app.ts:2:32)
      at src/my app.ts:4:13
}
Trace: here
    at src/my app.ts:5:11`
	var log host
	if _, err := load(t, "src/my app.ts", source).Run(t.Context(), nil, guest.DefaultLimits(), &log); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, strings.Join(log.logs, "\n")); diff != "" {
		t.Error(diff)
	}
}
