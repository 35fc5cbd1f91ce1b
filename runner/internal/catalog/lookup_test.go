package catalog

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	. "github.com/onsi/gomega"
	"k8s.io/apimachinery/pkg/types"

	"davit.dev/davit/api/v1alpha1"
)

// slowSource answers each read with the read's number as the Function's UID.
type slowSource struct {
	Static
	delay time.Duration
	reads atomic.Int32
}

func (s *slowSource) Function(_ context.Context, name string) (*v1alpha1.Function, error) {
	found := function(name, v1alpha1.FunctionReady, "sha256:a")
	found.UID = types.UID(fmt.Sprint(s.reads.Add(1)))
	time.Sleep(s.delay)
	return found, nil
}

func function(name string, phase v1alpha1.FunctionPhase, digest string) *v1alpha1.Function {
	made := &v1alpha1.Function{Status: v1alpha1.FunctionStatus{Phase: phase, Artifact: &v1alpha1.Artifact{Digest: digest}}}
	made.Name = name
	return made
}

func TestReadersShareTheNextReadButNeverOneUnderWay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g, source := NewWithT(t), &slowSource{delay: time.Second}
		catalog := New(source, nil)
		var readers sync.WaitGroup
		readers.Go(func() { g.Expect(catalog.Read(t.Context(), "a")).To(HaveField("UID", types.UID("1"))) })
		synctest.Wait()
		for range 50 {
			readers.Go(func() { g.Expect(catalog.Read(t.Context(), "a")).To(HaveField("UID", types.UID("2"))) })
		}
		readers.Wait()
		synctest.Wait()
		g.Expect(catalog.reads.next).To(BeEmpty())
	})
}

func TestASlowSourceDelaysOneCallOfABuildingFunction(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g, source := NewWithT(t), &slowSource{delay: readTimeout}
		catalog := New(source, nil)
		catalog.put(function("a", v1alpha1.FunctionCompiling, "sha256:a"))
		start := time.Now()
		for range 10 {
			g.Expect(catalog.Lookup(t.Context(), "a")).To(BeIdenticalTo(catalog.Cached("a")))
		}
		g.Expect(time.Since(start)).To(Equal(patience))
		time.Sleep(readTimeout)
	})
}

func TestReadsOfUnknownNamesAreRationed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g, source := NewWithT(t), &slowSource{}
		catalog := New(source, nil)
		g.Expect(catalog.Lookup(t.Context(), "../secrets")).To(BeNil())
		for i := range 2 * missBurst {
			g.Expect(catalog.Lookup(t.Context(), fmt.Sprint("f", i))).Error().NotTo(HaveOccurred())
		}
		g.Expect(source.reads.Load()).To(BeEquivalentTo(missBurst))
	})
}

func TestCodeIsKeptWhileTheArtifactIsTheSame(t *testing.T) {
	g, catalog := NewWithT(t), New(&Static{}, nil)
	catalog.put(function("a", v1alpha1.FunctionReady, "sha256:a"))
	code := catalog.Cached("a").Code
	catalog.put(function("a", v1alpha1.FunctionCompiling, "sha256:a"))
	g.Expect(catalog.Cached("a").Code).To(BeIdenticalTo(code))
	catalog.put(function("a", v1alpha1.FunctionReady, "sha256:b"))
	g.Expect(catalog.Cached("a").Code).NotTo(BeIdenticalTo(code))
}
