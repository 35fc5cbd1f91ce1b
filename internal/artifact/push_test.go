package artifact_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/testregistry"
)

var module = []byte("module")

func TestWhatIsThereIsNotPushed(t *testing.T) {
	g, registry := NewWithT(t), testregistry.Start(t)
	registry.ImmutableTags.Store(true)
	remote := registry.Remote("team/m:1")
	pushed, err := remote.Push(t.Context(), module)
	g.Expect(err).NotTo(HaveOccurred())
	registry.Writes.Store(0)
	g.Expect(remote.Push(t.Context(), module)).To(Equal(pushed))
	g.Expect(registry.Writes.Load()).To(BeZero())

	g.Expect(registry.Collect(module)).To(BeTrue())
	g.Expect(remote.Push(t.Context(), module)).To(Equal(pushed))
	g.Expect(remote.Open(t.Context(), artifact.Info{Digest: artifact.Digest(module), Size: 6})).To(Equal(module))

	g.Expect(remote.Push(t.Context(), []byte("other"))).Error().To(MatchError(MatchRegexp("412.*the tag holds something else.*new tag")))
	registry.ImmutableTags.Store(false)
	moved, err := remote.Push(t.Context(), []byte("other"))
	g.Expect(err).NotTo(HaveOccurred())
	content, manifest, err := remote.Pull(t.Context())
	g.Expect([]any{string(content), manifest, err}).To(Equal([]any{"other", moved, nil}))
}

func TestPushAcceptsTheSameModuleFromSomeoneElse(t *testing.T) {
	theirs := fmt.Sprintf(`{"schemaVersion":2,"layers":[{"mediaType":"application/wasm","size":6,"digest":%q}]}`, artifact.Digest(module))
	for when, wantPuts := range map[string]int32{"before": 0, "meanwhile": 1} {
		t.Run(when, func(t *testing.T) {
			g, content := NewWithT(t), testregistry.Handler()
			pushTheirs := func() {
				request := httptest.NewRequest(http.MethodPut, "/v2/mm/manifests/1", strings.NewReader(theirs))
				request.Header.Set("Content-Type", "application/vnd.oci.image.manifest.v1+json")
				content.ServeHTTP(httptest.NewRecorder(), request)
			}
			if when == "before" {
				pushTheirs()
			}
			var puts atomic.Int32
			remote := serve(t, func(w http.ResponseWriter, r *http.Request) {
				if r.Method != http.MethodPut || !strings.Contains(r.URL.Path, "/manifests/") {
					content.ServeHTTP(w, r)
					return
				}
				puts.Add(1)
				pushTheirs()
				w.WriteHeader(http.StatusBadRequest)
			})
			remote.Reference = artifact.Registry(remote.Reference) + "/mm:1"
			g.Expect(remote.Push(t.Context(), module)).To(Equal(artifact.Digest([]byte(theirs))))
			g.Expect(puts.Load()).To(Equal(wantPuts))
		})
	}
}

func TestPushNeedsNoRightToReadManifests(t *testing.T) {
	content := testregistry.Handler()
	remote := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodPut && strings.Contains(r.URL.Path, "/manifests/") {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		content.ServeHTTP(w, r)
	})
	remote.Reference = artifact.Registry(remote.Reference) + "/mm:1"
	NewWithT(t).Expect(remote.Push(t.Context(), module)).To(HavePrefix("sha256:"))
}
