package compat

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testregistry"
	"davit.dev/davit/runner"
)

// Where the stored objects say that a release's OCI artifact came from.
const storedRegistry, repository = "reg.example", "shop/echo"

func TestExecutionsEndAsTheyDid(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release string) {
		standalone := serve(t, release)
		for _, stored := range finished(t, release) {
			t.Run(stored.Name, func(t *testing.T) {
				again := &v1alpha1.Execution{ObjectMeta: stored.ObjectMeta, Spec: stored.Spec}
				standalone.Execute(t.Context(), again)
				NewWithT(t).Expect(outcome(t, again.Status)).To(MatchJSON(outcome(t, stored.Status)))
			})
		}
	})
}

func TestFailureRecordsKeepTheirWords(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release string) {
		var recorded, reported []string
		for _, record := range load[corev1.ConfigMap](t, release, "configmaps") {
			_, err := artifact.Describe(&record)
			if failure, failed := errors.AsType[*guest.BuildError](err); failed {
				recorded = append(recorded, failure.Error())
			}
		}
		for _, function := range load[v1alpha1.Function](t, release, "functions") {
			if function.Status.Phase == v1alpha1.FunctionFailed {
				reported = append(reported, function.Status.CompileError)
			}
		}
		NewWithT(t).Expect(recorded).To(And(Not(BeEmpty()), ConsistOf(reported)))
	})
}

// finished returns a release's Executions that have an outcome.
func finished(t *testing.T, release string) []v1alpha1.Execution {
	executions := slices.DeleteFunc(load[v1alpha1.Execution](t, release, "executions"),
		func(execution v1alpha1.Execution) bool { return execution.Status.CompletedAt == nil })
	NewWithT(t).Expect(executions).NotTo(BeEmpty())
	return executions
}

// outcome is the part of a status that a later release must repeat.
func outcome(t *testing.T, status v1alpha1.ExecutionStatus) []byte {
	text, err := json.Marshal([]any{status.Phase, status.Output, status.OutputJSON, status.Error, status.Logs, status.Digest})
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return text
}

// serve starts a runner on a release's objects and artifacts. It builds nothing.
func serve(t *testing.T, release string) *runner.Standalone {
	g := NewWithT(t)
	objects := runner.Objects{
		Functions:       load[v1alpha1.Function](t, release, "functions"),
		EndpointConfigs: load[v1alpha1.EndpointConfig](t, release, "endpointconfigs"),
		Secrets:         load[corev1.Secret](t, release, "secrets"),
		Tenant:          load[v1alpha1.Tenant](t, release, "tenants")[0].Spec,
		Artifacts:       map[string][]byte{},
	}
	records := map[string]*corev1.ConfigMap{}
	for _, record := range load[corev1.ConfigMap](t, release, "configmaps") {
		records[record.Name] = &record
	}
	for _, function := range objects.Functions {
		all := function.Status.RetainedArtifacts
		if serving := function.Status.Artifact; serving != nil {
			all = append(all, *serving)
		}
		for _, built := range all {
			g.Expect(records).To(HaveKey(built.ConfigMap))
			objects.Artifacts[built.Digest] = open(t, release, records[built.ConfigMap], built)
		}
		if _, pulled, pinned := strings.Cut(function.Status.ResolvedSource, "@"); pinned {
			g.Expect(artifact.Describe(records[function.Status.Artifact.ConfigMap])).To(HaveField("SourceManifest", pulled))
		}
	}
	standalone, err := runner.NewStandalone(runner.StandaloneOptions{
		Namespace: "shop", Workers: 1, Transport: mirror{}, Logger: slog.New(slog.DiscardHandler),
	})
	g.Expect(err).NotTo(HaveOccurred())
	t.Cleanup(standalone.Close)
	g.Expect(standalone.Load(objects)).To(Succeed())
	return standalone
}

// open returns the code that a status names, from its ConfigMap or a registry.
func open(t *testing.T, release string, record *corev1.ConfigMap, built v1alpha1.Artifact) []byte {
	g := NewWithT(t)
	info, err := artifact.Describe(record)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect([]any{v1alpha1.ABI(info.ABI), info.Digest, info.Size}).To(Equal([]any{built.ABI, built.Digest, built.Size}))
	if built.OCI == "" {
		content, err := artifact.Open(record, built.Digest)
		g.Expect(err).NotTo(HaveOccurred())
		return content
	}
	g.Expect(built.OCI).To(HaveSuffix("@" + info.Manifest))
	remote := artifact.Remote{Reference: artifact.Pin(startRegistry(t, release)+"/"+repository, info.Manifest)}
	module, _, err := remote.Pull(t.Context())
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(remote.Open(t.Context(), info)).To(Equal(module))
	return module
}

// startRegistry uploads a release's OCI artifact byte for byte, and returns its host.
func startRegistry(t *testing.T, release string) string {
	g, registry := NewWithT(t), testregistry.Handler()
	upload := func(method, route, file string) {
		content, err := os.ReadFile(filepath.Join(release, "oci", file))
		g.Expect(err).NotTo(HaveOccurred())
		request := httptest.NewRequest(method, "/v2/"+repository+"/"+route+artifact.Digest(content), bytes.NewReader(content))
		request.Header.Set("Content-Type", "application/vnd.oci.image.manifest.v1+json")
		response := httptest.NewRecorder()
		registry.ServeHTTP(response, request)
		g.Expect(response).To(HaveHTTPStatus(http.StatusCreated))
	}
	upload(http.MethodPost, "blobs/uploads/?digest=", "module.wasm")
	upload(http.MethodPost, "blobs/uploads/?digest=", "config.json")
	upload(http.MethodPut, "manifests/", "manifest.json")
	server := httptest.NewServer(registry)
	t.Cleanup(server.Close)
	return strings.TrimPrefix(server.URL, "http://")
}

// mirror answers a request with a description of it.
type mirror struct{}

func (mirror) RoundTrip(request *http.Request) (*http.Response, error) {
	response := httptest.NewRecorder()
	_, err := fmt.Fprintf(response, `{"request":%q,"authorization":%q}`,
		request.Method+" "+request.URL.String(), request.Header.Get("Authorization"))
	return response.Result(), err
}
