package wasm

import (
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
