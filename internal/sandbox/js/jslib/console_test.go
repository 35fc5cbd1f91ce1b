package jslib

import (
	"strings"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
)

func logged(t *testing.T, script string) string {
	t.Helper()
	var lines []string
	rt := newRuntime(t, func(level guest.Level, message string) { lines = append(lines, string(level)+" "+message) })
	if _, err := rt.RunString(script); err != nil {
		t.Errorf("%s: %v", script, err)
	}
	return strings.Join(lines, "|")
}

func TestConsole(t *testing.T) {
	for script, want := range map[string]string{
		`console.debug(1); console.info(2); console.warn(3); console.error(4)`: "debug 1|info 2|warn 3|error 4",
		`consoleModule.default.log("a"); consoleModule.warn("b")`:              "info a|warn b",
		`console.log("a", {b: [1, "c", null]}, undefined, 2n, Symbol("s"))`:    `info a {"b":[1,"c",null]} undefined 2n Symbol(s)`,
		`console.log("%s is %d%%, %q", "it", 5, "more")`:                       "info it is 5%, %q more",
		`console.log("100%s")`: "info 100%s",
		`console.log(new TypeError("no"), /x/g, new Date(0), function f() {})`: `info TypeError: no /x/g "1970-01-01T00:00:00.000Z" [Function f]`,
		`console.log(new Map([["a", 1]]), new Set([1]), new Uint8Array(2))`:    `info Map[["a",1]] Set[1] Uint8Array[0,0]`,
		`var a = {}; a.self = a; console.log(a, Object.create(null))`:          `info {"self":[Circular]} {}`,
		`var it = [7].values(); console.log(it); console.log(it.next().value)`: "info Array Iterator{}|info 7",
	} {
		if got := logged(t, script); got != want {
			t.Errorf("%s\n logged %s\n want   %s", script, got, want)
		}
	}
}

func TestConsoleStopsAtTheLogLimit(t *testing.T) {
	for _, script := range []string{
		`console.log(new Array(2 ** 32 - 1))`,
		`console.log("x".repeat(1e6), ["y".repeat(1e6)])`,
		`var a = []; for (let i = 0; i < 100; i++) a = [a, a, a, a, a, a]; console.log(a)`,
	} {
		if got := len(logged(t, script)) - len("info "); got != guest.MaxLogBytes+1 {
			t.Errorf("%s logged %d bytes", script, got)
		}
	}
}
