package compat

import (
	"bytes"
	"encoding/json"
	"log/slog"
	"net/http"
	"path"
	"testing"
	"time"

	"github.com/go-logr/logr"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/watch"
	"sigs.k8s.io/controller-runtime/pkg/client"
	ctrllog "sigs.k8s.io/controller-runtime/pkg/log"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/testenv"
)

// patience covers building every Function again, as a new toolchain calls for.
const patience, pollInterval = 5 * time.Minute, 50 * time.Millisecond

func TestAManagerTakesUpWhatWasStored(t *testing.T) {
	ctrllog.SetLogger(logr.Discard())
	forEachRelease(t, func(t *testing.T, release string) {
		g := NewWithT(t)
		env, err := testenv.Start()
		g.Expect(err).NotTo(HaveOccurred())
		t.Cleanup(func() { g.Expect(env.Stop()).To(Succeed()) })
		restore(t, env, release)
		changes, err := env.Client.Watch(t.Context(), &v1alpha1.FunctionList{})
		g.Expect(err).NotTo(HaveOccurred())
		stopped := make(chan []string)
		go func() { stopped <- stoppedServing(changes) }()
		startManager(t, env)

		for _, stored := range load[v1alpha1.Function](t, release, "functions") {
			want := conditions.Get(stored.Status.CommonStatus, stored.Generation)
			// Only this manager can have written a loopback URL.
			function := await(t, env, stored.DeepCopy(), HaveField("Status.URL", HavePrefix("http://127.0.0.1:")),
				WithTransform(func(function *v1alpha1.Function) string {
					return conditions.Get(function.Status.CommonStatus, function.Generation).Reason
				}, Equal(want.Reason)))
			g.Expect(function.Status.Phase).To(Equal(stored.Status.Phase), stored.Name)
		}
		for _, stored := range finished(t, release) {
			again := &v1alpha1.Execution{
				ObjectMeta: metav1.ObjectMeta{Namespace: stored.Namespace, Name: stored.Name + "-again"}, Spec: stored.Spec,
			}
			g.Expect(env.Client.Create(t.Context(), again)).To(Succeed())
			await(t, env, again, HaveField("Status.CompletedAt", Not(BeNil())))
			again.Status.Digest = stored.Status.Digest // A new toolchain may build other bytes.
			g.Expect(outcome(t, again.Status)).To(MatchJSON(outcome(t, stored.Status)), stored.Name)
		}

		changes.Stop()
		g.Expect(<-stopped).To(BeEmpty(), "these Functions served nothing for a while")

		// By now the manager and the runners have long seen what was stored.
		for _, stored := range finished(t, release) {
			var execution v1alpha1.Execution
			g.Expect(env.Client.Get(t.Context(), client.ObjectKeyFromObject(&stored), &execution)).To(Succeed())
			g.Expect(execution.Status).To(Equal(stored.Status), "%s was touched", stored.Name)
		}
		for _, stored := range load[corev1.ConfigMap](t, release, "configmaps") {
			if stored.Data["digest"] != "" {
				var record corev1.ConfigMap
				g.Expect(env.Client.Get(t.Context(), client.ObjectKeyFromObject(&stored), &record)).To(Succeed())
				g.Expect(record.UID).To(Equal(stored.UID), "%s was taken for damaged", stored.Name)
			}
		}
	})
}

// stoppedServing names the Functions that lose their artifact before a watch ends.
func stoppedServing(changes watch.Interface) (names []string) {
	serves := map[string]bool{}
	for event := range changes.ResultChan() {
		if function, ok := event.Object.(*v1alpha1.Function); ok {
			if serves[function.Name] && function.Status.Artifact == nil {
				names = append(names, function.Name)
			}
			serves[function.Name] = function.Status.Artifact != nil
		}
	}
	return names
}

// restore puts a release's objects straight into etcd, where an upgrade finds
// them. The API server would give them new UIDs, by which they know each other.
func restore(t *testing.T, env *testenv.Env, release string) {
	g, registry := NewWithT(t), startRegistry(t, release)
	for _, tenant := range load[v1alpha1.Tenant](t, release, "tenants") {
		g.Expect(env.Client.Create(t.Context(), &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{Name: tenant.Name}})).To(Succeed())
	}
	for _, resource := range []string{"secrets", "configmaps", "tenants", "endpointconfigs", "functions", "cronexecutions", "executions"} {
		for _, fields := range load[map[string]any](t, release, resource) {
			object := &unstructured.Unstructured{Object: fields}
			key := path.Join("/registry", object.GroupVersionKind().Group, resource, object.GetNamespace(), object.GetName())
			value, err := json.Marshal(fields)
			g.Expect(err).NotTo(HaveOccurred())
			value = bytes.ReplaceAll(value, []byte(storedRegistry), []byte(registry))
			put, err := json.Marshal(map[string][]byte{"key": []byte(key), "value": value})
			g.Expect(err).NotTo(HaveOccurred())
			response, err := http.Post(env.ControlPlane.Etcd.URL.JoinPath("v3/kv/put").String(), "application/json", bytes.NewReader(put))
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(response).To(HaveHTTPStatus(http.StatusOK))
			g.Expect(response.Body.Close()).To(Succeed())
		}
	}
}

// startManager runs a local manager until the test ends.
func startManager(t *testing.T, env *testenv.Env) {
	stopped := make(chan error, 1)
	go func() {
		stopped <- controllers.Run(t.Context(), env.Config, controllers.Options{
			Local: true, Logger: slog.New(slog.DiscardHandler), Transport: func(string) http.RoundTripper { return mirror{} },
		})
	}()
	t.Cleanup(func() { NewWithT(t).Expect(<-stopped).To(Succeed()) })
}

// await reads an object, in place, until it satisfies the matchers.
func await[T client.Object](t *testing.T, env *testenv.Env, object T, matchers ...OmegaMatcher) T {
	t.Helper()
	NewWithT(t).Eventually(func() (T, error) {
		return object, env.Client.Get(t.Context(), client.ObjectKeyFromObject(object), object)
	}, patience, pollInterval).Should(And(matchers...), object.GetName())
	return object
}
