package runner_test

import (
	"fmt"
	"testing"

	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/testregistry"
)

// pulling is a cluster whose Functions' code lies in a registry.
type pulling struct {
	*cluster
	registry *testregistry.Registry
	secret   *corev1.Secret
	echo     built
}

func newPulling(t *testing.T) *pulling {
	p := &pulling{cluster: newCluster(t), registry: testregistry.Start(t), secret: credential(""), echo: script(t, "echo", echoSource)}
	p.secret.Data = p.registry.Secret
	p.create(p.secret)
	p.push()
	return p
}

func (p *pulling) push() {
	p.Expect(p.registry.Remote("echo:1").Push(p.t.Context(), p.echo.code)).NotTo(BeEmpty())
}

func (p *pulling) deploy(name string) *v1alpha1.Function {
	function := p.echo.DeepCopy()
	function.Name = name
	p.create(function)
	// Go would write this as 1m30s.
	p.patch(function, `{"spec":{"limits":{"timeout":"90s"}}}`)
	p.echo.Status.DeepCopyInto(&function.Status)
	function.Status.ObservedGeneration = function.Generation
	stored := function.Status.Artifact
	stored.ConfigMap, stored.Size = name+"-1", int64(len(p.echo.code))
	stored.OCI, stored.PullSecret = p.registry.Host+"/echo", p.secret.Name
	p.Expect(p.client.Status().Update(p.t.Context(), function)).To(Succeed())
	return function
}

// faults lists the fault of each Function that has the annotation.
func (p *pulling) faults() (faults []artifact.Fault, err error) {
	var list v1alpha1.FunctionList
	err = p.client.List(p.t.Context(), &list)
	for _, function := range list.Items {
		if _, found := function.Annotations[names.AnnotationLoadFailure]; found {
			faults = append(faults, artifact.LoadFailureIn(function.Annotations).Fault)
		}
	}
	return faults, err
}

func TestAFailureToLoadOutlivesItsRunnerAndEndsWithItsCause(t *testing.T) {
	p := newPulling(t)
	function := p.deploy("echo")
	p.startRunner()
	p.Expect(p.outcome(p.submit("echo", "1")).Error).To(BeNil())

	p.registry.Down.Store(true)
	newcomer := p.startRunner()
	p.Eventually(p.faults).Should(ConsistOf(artifact.Unavailable))
	newcomer.shutDown()
	p.Expect(newcomer.wait()).To(Succeed())

	// The runner that is left holds the code, which must not count as a success.
	p.Expect(p.registry.Collect(p.echo.code)).To(BeTrue())
	p.registry.Down.Store(false)
	p.Eventually(p.faults).Should(ConsistOf(artifact.Missing))
	p.push()
	p.Eventually(p.faults).Should(BeEmpty())

	generation := function.Generation
	p.Expect(p.client.Get(t.Context(), client.ObjectKeyFromObject(function), function)).To(Succeed())
	p.Expect(function.Generation).To(Equal(generation))
}

func TestFunctionsThatAreNotPreloadedAreCheckedToo(t *testing.T) {
	const count = 40
	p := newPulling(t)
	for i := range count {
		p.deploy(fmt.Sprint("echo-", i))
	}
	p.Expect(p.registry.Collect(p.echo.code)).To(BeTrue())
	p.startRunner()
	p.Eventually(p.faults).Should(And(HaveLen(count), HaveEach(artifact.Missing)))
}

func TestAFalseReportIsRemoved(t *testing.T) {
	p := newPulling(t)
	function := p.deploy("echo")
	p.startRunner()
	for _, report := range []string{artifact.LoadFailure{Record: "echo-1"}.Annotation(), artifact.LoadFailure{Record: "echo-0"}.Annotation(), "["} {
		p.patch(function, fmt.Sprintf(`{"metadata":{"annotations":{%q:%q}}}`, names.AnnotationLoadFailure, report))
		p.Eventually(p.faults).Should(BeEmpty())
	}
}
