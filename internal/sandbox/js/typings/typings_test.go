package typings

import (
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/js"
	"davit.dev/davit/internal/sandbox/jsbuild"
)

// okHost answers one request.
type okHost struct{}

func (okHost) Log(guest.Level, string)            {}
func (okHost) Send(guest.Request) (uint32, error) { return 1, nil }
func (okHost) Await() (guest.Reply, error)        { return guest.Reply{ID: 1, Status: 200}, nil }

// wantNames runs a module that returns names, and compares them with the declared ones.
func wantNames(t *testing.T, source string, declared []string) {
	t.Helper()
	artifact, err := jsbuild.Build("main.js", []byte(source), false)
	if err != nil {
		t.Fatal(err)
	}
	program, err := js.Load(artifact)
	if err != nil {
		t.Fatal(err)
	}
	defer program.Close()
	output, err := program.Run(t.Context(), nil, guest.DefaultLimits(), okHost{})
	if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	var found []string
	if err := json.Unmarshal(output, &found); err != nil {
		t.Fatal(err)
	}
	if len(declared) == 0 || !slices.Equal(asSet(found), asSet(declared)) {
		t.Errorf("%s\n runtime:  %q\n declared: %q", source, asSet(found), asSet(declared))
	}
}

func asSet(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }

// blocks returns the body of each declaration in file whose first line matches head, by the name in head.
func blocks(t *testing.T, file, indent, head string) map[string]string {
	t.Helper()
	text, err := Files.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	bodies := map[string]string{}
	pattern := regexp.MustCompile(`(?ms)^` + indent + head + `[^\n]*\{$(.*?)^` + indent + `\}`)
	for _, match := range pattern.FindAllStringSubmatch(string(text), -1) {
		bodies[match[1]] = match[2]
	}
	if len(bodies) == 0 {
		t.Fatalf("%s has no %s", file, head)
	}
	return bodies
}

func names(body, pattern string) (found []string) {
	for _, match := range regexp.MustCompile(`(?m)`+pattern).FindAllStringSubmatch(body, -1) {
		found = append(found, match[1])
	}
	return found
}

const member = `^ +(?:readonly )?(\w+)\??[(:]`

func TestModulesAreDeclaredAsTheyAre(t *testing.T) {
	declared := blocks(t, "mechanics.d.ts", "", `declare module "([^"]+)"`)
	maps.Copy(declared, blocks(t, "formats.d.ts", "", `declare module "([^"]+)"`))
	existing := slices.Sorted(maps.Keys(js.Exports()))
	if got := slices.Sorted(maps.Keys(declared)); !slices.Equal(got, existing) {
		t.Errorf("declared %q, but the runtime has %q", got, existing)
	}
	for module, body := range declared {
		wantNames(t, fmt.Sprintf(`import * as all from %q; export default () => Object.keys(all)`, module),
			append(names(body, `^  export (?:function|\{ \w+ as) (\w+)`), names(body, `^  export (default)`)...))
	}
}

func TestEndpointIsDeclaredAsItIs(t *testing.T) {
	interfaces := blocks(t, "mechanics.d.ts", "  ", `export interface (\w+)`)
	const prelude = `import endpoint from "mechanics:endpoint"; export default async () => `
	wantNames(t, prelude+`Object.keys(await endpoint("a"))`, names(interfaces["EndpointResponse"], member))
	wantNames(t, prelude+`{
		const read = [];
		await endpoint("a", new Proxy({}, { get: (_, name) => void read.push(name) }));
		return read;
	}`, names(interfaces["EndpointOptions"], member))
}

func TestGlobalsAreDeclaredAsTheyAre(t *testing.T) {
	text, err := Files.ReadFile("globals.d.ts")
	if err != nil {
		t.Fatal(err)
	}
	wantNames(t, `export default () => Reflect.ownKeys(Object.getPrototypeOf(globalThis))`,
		names(string(text), `^declare \w+ (\w+)`))
	wantNames(t, `export default () => { const all = []; for (const name in console) all.push(name); return all }`,
		names(blocks(t, "globals.d.ts", "", `declare var (\w+)`)["console"], member))
	for class, body := range blocks(t, "globals.d.ts", "", `declare class (\w+)`) {
		wantNames(t, fmt.Sprintf(`export default () => ["constructor", ...Object.keys(%s.prototype), ...Object.keys(%[1]s)]`, class),
			slices.Concat([]string{"constructor"}, names(body, member), names(body, `^  static (\w+)`)))
	}
}
