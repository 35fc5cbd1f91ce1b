package wasm

import (
	"regexp"
	"testing"

	"github.com/google/go-cmp/cmp"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

func TestFetchSkipsHeadersThatAreNoStrings(t *testing.T) {
	program, host := load(t, guest.ABIAlga, testguest.AssemblyScript(t, bareHandler)), &recorder{}
	mustRun(t, program, `{"url":"u","headers":{"a":"b","c":1e999,"d":null,"e":["f"],"g":{},"h":true,"i":""}}`, host)
	if diff := cmp.Diff(map[string]string{"a": "b", "i": ""}, host.requests[0].Headers); diff != "" {
		t.Error(diff)
	}
}

func TestFetchListsCookies(t *testing.T) {
	host := &recorder{reply: guest.Reply{
		Status: 200, Headers: map[string]string{"set-cookie": `a=1, 2, b="]}"`}, Cookies: []string{"a=1, 2", `b="]}"`},
	}}
	const want = `{"status":200,"headers":{"set-cookie":"a=1, 2, b=\"]}\""},"body_b64":"","set_cookie":["a=1, 2","b=\"]}\""]}`
	if got := mustRun(t, load(t, guest.ABIAlga, testguest.AssemblyScript(t, bareHandler)), `{"url":"u"}`, host); got != want {
		t.Errorf("the guest got %s, want %s", got, want)
	}

	library := load(t, guest.ABIAlga, testguest.AssemblyScript(t, testguest.AlgaFetch))
	response := algaResponse(t, mustRun(t, library, algaRequest(t, map[string]string{"url": "u"}, nil), host))
	if diff := cmp.Diff(host.reply.Headers, response.Headers); diff != "" {
		t.Error(diff)
	}
}

func TestFetchLogsWhatItLeavesOutAndWhyItFailed(t *testing.T) {
	program := load(t, guest.ABIAlga, testguest.AssemblyScript(t, bareHandler))
	warnings := func(request string, reply guest.Reply) (text string) {
		host := &recorder{reply: reply}
		_, _ = program.Run(t.Context(), []byte(request), guest.DefaultLimits(), host) // the log is what counts
		for _, line := range host.logs {
			if line.Level == guest.LevelWarn {
				text += line.Message + "\n"
			}
		}
		return text
	}
	for request, want := range map[string]string{
		`{"url":"u","body":"hi"}`:                         `^the member "body" .* is ignored; .*body_b64.*\n$`,
		`{"url":"u","headers":{"a":1,"b":"","c":null}}`:   `^the header "a", "c" .* left out.*\n$`,
		`{"URL":"u","Method":"PUT","headers":{"a":"b"}}`:  `^$`,
		`{"url":"u","headers":null,"body_b64":"aGk="}   `: `^$`,
	} {
		if got := warnings(request, guest.Reply{Status: 200}); !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("%s logged %q, want %s", request, got, want)
		}
	}
	failed := guest.Reply{Err: guest.Errorf(guest.GuestError, "http_fetch: no route")}
	if got := warnings(`{"url":"u"}`, failed); got != "http_fetch failed: no route\n" {
		t.Errorf("a failure logged %q", got)
	}
	mustFail(t, program, `{"url":"u","headers":[["a","b"]]}`, &recorder{}, guest.GuestError, "headers has an array where an object belongs")
}
