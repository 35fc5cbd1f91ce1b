package artifact_test

import (
	"encoding/pem"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testregistry"
)

// serve returns a Remote in a registry that handler plays.
func serve(t *testing.T, handler http.HandlerFunc) artifact.Remote {
	server := httptest.NewTLSServer(handler)
	t.Cleanup(server.Close)
	ca := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})
	return artifact.Remote{Reference: server.Listener.Addr().String() + "/m:1", Secret: map[string][]byte{artifact.CAKey: ca}}
}

func TestAModuleComesBackByTagAndByDigest(t *testing.T) {
	plain := httptest.NewServer(testregistry.Handler())
	defer plain.Close()
	for _, remote := range []artifact.Remote{
		testregistry.Start(t).Remote("team/m:1"), {Reference: plain.Listener.Addr().String() + "/m"},
	} {
		pushed, err := remote.Push(t.Context(), []byte("module"))
		if again, _ := remote.Push(t.Context(), []byte("module")); err != nil || again != pushed {
			t.Fatalf("pushed %s and %s: %v", pushed, again, err)
		}
		for _, remote.Reference = range []string{remote.Reference, artifact.Pin(remote.Reference, pushed), remote.Reference + "@" + pushed} {
			if module, manifest, err := remote.Pull(t.Context()); string(module) != "module" || manifest != pushed || err != nil {
				t.Errorf("%s gave %q, %s and %v", remote.Reference, module, manifest, err)
			}
			if module, err := remote.Open(t.Context(), artifact.Info{Digest: artifact.Digest([]byte("module")), Size: 6}); string(module) != "module" {
				t.Errorf("opening %s gave %q and %v", remote.Reference, module, err)
			}
		}
	}
}

func TestAFailedPullNamesTheRemedyAndMayBeRetried(t *testing.T) {
	registry := testregistry.Start(t)
	login, ca := registry.Secret[artifact.LoginKey], registry.Secret[artifact.CAKey]
	for words, secret := range map[string]map[string][]byte{
		"push it":              registry.Secret,
		"put its CA in ca.crt": {artifact.LoginKey: login},
		"holds no certificate": {artifact.CAKey: []byte("text")},
		"not found; check the": {artifact.CAKey: ca, artifact.LoginKey: testregistry.Login("other.example", "a", "hunter2")},
		"; check the login":    {artifact.CAKey: ca, artifact.LoginKey: testregistry.Login(registry.Host, "a", "hunter2")},
		"is malformed":         {artifact.LoginKey: []byte(`{"auths":{"a":{"auth":"aHVudGVyMg=="}}}`)},
	} {
		_, _, err := artifact.Remote{Reference: registry.Host + "/absent:1", Secret: secret}.Pull(t.Context())
		_, final := errors.AsType[*guest.BuildError](err)
		if message := fmt.Sprint(err); final || !strings.Contains(message, words) || strings.Contains(message, "hunter2") {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func TestPullTakesOnlyOneBoundedModule(t *testing.T) {
	layers := func(mediaType string, size int) string {
		return fmt.Sprintf(`{"layers":[{"mediaType":%q,"size":%d,"digest":%q}]}`, mediaType, size, artifact.Digest([]byte("module")))
	}
	for _, test := range []struct {
		manifest, blob, want string
		final                bool
	}{
		{layers("application/vnd.wasm.content.layer.v1+wasm", 6), "module", "<nil>", false},
		{layers("application/wasm", 6), "forged", "its content has the digest", false},
		{layers("application/wasm", 6), "module and more", "Content-Length", false},
		{layers("application/wasm", guest.MaxModuleBytes+1), "", "limit of 32 MiB", true},
		{layers("application/wasm", -1), "", "lacks a size", true},
		{layers("application/vnd.oci.image.layer.v1.tar+gzip", 6), "", "davit push", true},
		{`{"manifests":[]}`, "", "0 layers", true},
		{`[`, "", "malformed", true},
		{strings.Repeat(" ", 1<<20), "", "larger than 256 KiB", true},
	} {
		_, _, err := serve(t, func(w http.ResponseWriter, r *http.Request) {
			body := test.blob
			if strings.Contains(r.URL.Path, "/manifests/") {
				body = test.manifest
				w.Header().Set("Docker-Content-Digest", artifact.Digest([]byte(body)))
			}
			w.Header().Set("Content-Length", fmt.Sprint(len(body)))
			_, _ = w.Write([]byte(body))
		}).Pull(t.Context())
		if _, final := errors.AsType[*guest.BuildError](err); final != test.final || !strings.Contains(fmt.Sprint(err), test.want) {
			t.Errorf("%.100s gave %v, want %q", test.manifest, err, test.want)
		}
	}
}

func TestARegistryCannotLeadAwayFromHTTPS(t *testing.T) {
	plain := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("a request went out in the clear") }))
	defer plain.Close()
	_, _, err := serve(t, func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, plain.URL, http.StatusFound) }).Pull(t.Context())
	if !strings.Contains(fmt.Sprint(err), "without HTTPS") {
		t.Errorf("got %v", err)
	}
}

func TestOnlyTheVeryRegistryIsAllowed(t *testing.T) {
	for reference, want := range map[string]bool{
		"reg.example/a:1": true, "REG.example/a": true, "other.example:5000/a": true,
		"reg.example:5000/a": false, "a.reg.example/a": false, "other.example/a": false, "evil.example/reg.example/a": false,
	} {
		if err := artifact.CheckRegistry(reference, []string{"reg.example", "other.example:5000"}); (err == nil) != want {
			t.Errorf("%s gave %v", reference, err)
		}
	}
}
