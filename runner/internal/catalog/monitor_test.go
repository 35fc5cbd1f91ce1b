package catalog

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	. "github.com/onsi/gomega"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/runner/internal/kube"
)

// outage plays a registry that is down, and an API server with one Function.
type outage struct {
	Static
	client.WithWatch
	catalog *Catalog
	// admit returns the annotations to store.
	admit         func(asked map[string]string) (map[string]string, error)
	over          atomic.Bool
	pulls, writes atomic.Int32
}

func startOutage(t *testing.T, admit func(map[string]string) (map[string]string, error)) *outage {
	o := &outage{admit: admit}
	o.catalog = New(o, nil)
	o.catalog.Logger = slog.New(slog.DiscardHandler)
	o.catalog.monitor = startMonitor(t.Context(), o.catalog, &annotator{client: &kube.Client{WithWatch: o}})
	o.store(nil)
	o.failCall()
	return o
}

func (o *outage) failCall() {
	o.catalog.monitor.pulled("a", o.catalog.Cached("a").pull, errors.New("down"))
}

func (o *outage) store(annotations map[string]string) {
	object := function("a", v1alpha1.FunctionReady, "sha256:a")
	object.Status.Artifact.OCI, object.Status.Artifact.ConfigMap = "r.test/a", "a-1"
	object.Annotations, object.ResourceVersion = annotations, fmt.Sprint(o.writes.Load())
	o.catalog.put(object)
}

func (o *outage) Artifact(context.Context, v1alpha1.Artifact) ([]byte, error) {
	if port := o.pulls.Add(1); !o.over.Load() {
		return nil, fmt.Errorf("read tcp 127.0.0.1:%d: connection reset", port)
	}
	return nil, nil
}

func (o *outage) Get(_ context.Context, _ client.ObjectKey, into client.Object, _ ...client.GetOption) error {
	into.SetResourceVersion(o.catalog.Cached("a").version)
	return nil
}

func (o *outage) Update(_ context.Context, object client.Object, _ ...client.UpdateOption) error {
	o.writes.Add(1)
	annotations, err := o.admit(object.GetAnnotations())
	if err == nil {
		o.store(annotations)
	}
	return err
}

func TestALongOutageTakesTwoWrites(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g, o := NewWithT(t), startOutage(t, func(asked map[string]string) (map[string]string, error) { return asked, nil })
		for range 3600 {
			time.Sleep(time.Second)
			o.failCall()
		}
		g.Expect(o.catalog.Cached("a").reported).To(HaveField("Record", "a-1"))
		g.Expect(o.pulls.Load()).To(BeNumerically("~", int(time.Hour/lastCheckDelay), 10))

		o.over.Store(true)
		time.Sleep(lastCheckDelay)
		synctest.Wait()
		g.Expect(o.catalog.Cached("a").reported).To(BeNil())
		pulls := o.pulls.Load()
		time.Sleep(time.Hour)
		g.Expect(o.pulls.Load()).To(Equal(pulls))
		g.Expect(o.writes.Load()).To(BeEquivalentTo(2))
	})
}

func TestWritesThatDoNotLastAreRationed(t *testing.T) {
	for name, admit := range map[string]func(map[string]string) (map[string]string, error){
		"refused": func(map[string]string) (map[string]string, error) { return nil, errors.New("denied") },
		"undone":  func(map[string]string) (map[string]string, error) { return nil, nil },
		"changed": func(map[string]string) (map[string]string, error) {
			return map[string]string{names.AnnotationLoadFailure: "other"}, nil
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				o := startOutage(t, admit)
				time.Sleep(time.Hour)
				o.over.Store(true)
				time.Sleep(time.Hour)
				NewWithT(t).Expect(o.writes.Load()).To(And(
					BeNumerically(">", reportBurst), BeNumerically("<=", reportBurst+int(2*time.Hour/reportInterval))))
			})
		})
	}
}
