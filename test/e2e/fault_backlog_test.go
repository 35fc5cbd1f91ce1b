//go:build e2e

package e2e

import (
	"context"
	"fmt"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"golang.org/x/sync/errgroup"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/test/e2e/internal/harness"
)

// backlog is the Executions of one Function, each of which passes a Gate under
// its own name. Every second one may be attempted twice.
type backlog struct {
	*harness.Gate
	ns       *harness.Namespace
	function string
	created  int
}

func (b *backlog) manifests() string {
	return b.Endpoint(b.function) + "---\n" + passing(b.function, b.function, "5m")
}

// add creates Executions and returns their names.
func (b *backlog) add(ctx context.Context, count int) (added []string) {
	GinkgoHelper()
	var creating errgroup.Group
	creating.SetLimit(8)
	for range count {
		name := fmt.Sprint(b.function, "-", b.created)
		execution := &v1alpha1.Execution{
			ObjectMeta: metav1.ObjectMeta{Name: name},
			Spec: v1alpha1.ExecutionSpec{
				FunctionRef: v1alpha1.LocalReference{Name: b.function},
				InputJSON:   fmt.Sprintf(`{"path": %q}`, name),
				MaxAttempts: int32(1 + b.created%2),
			},
		}
		creating.Go(func() error { return b.ns.Client.Create(ctx, execution) })
		added = append(added, name)
		b.created++
	}
	Expect(creating.Wait()).To(Succeed())
	return added
}

// list takes further terms of a field selector.
func (b *backlog) list(ctx context.Context, terms ...string) []v1alpha1.Execution {
	GinkgoHelper()
	var list v1alpha1.ExecutionList
	selector := strings.Join(append(terms, "spec.functionRef.name="+b.function), ",")
	Expect(b.ns.Client.List(ctx, &list, &client.ListOptions{Raw: &metav1.ListOptions{FieldSelector: selector}})).To(Succeed())
	return list.Items
}

func (b *backlog) unfinished(ctx context.Context) int {
	GinkgoHelper()
	return len(b.list(ctx, "status.phase!=Completed", "status.phase!=Failed"))
}

// pin closes the Gate, and adds Executions until one of the runners waits there
// with one of each kind. It returns that runner and all that it waits with.
func (b *backlog) pin(ctx context.Context, runners []*corev1.Pod) (*corev1.Pod, []v1alpha1.Execution) {
	GinkgoHelper()
	b.Close()
	for {
		for _, name := range b.add(ctx, 2) {
			Eventually(ctx, b.Counts).Should(HaveKey(name))
		}
		running := b.list(ctx, "status.phase=Running")
		for _, runner := range runners {
			held := slices.DeleteFunc(slices.Clone(running), func(e v1alpha1.Execution) bool {
				return !strings.HasPrefix(e.Status.Runner, runner.Name+"@")
			})
			if slices.ContainsFunc(held, func(e v1alpha1.Execution) bool { return e.Spec.MaxAttempts != held[0].Spec.MaxAttempts }) {
				return runner, held
			}
		}
	}
}

// audit holds every Execution against the Gate's count, and sums up the outcomes.
func (b *backlog) audit(ctx context.Context) map[string]int {
	GinkgoHelper()
	executions, counts, outcomes := b.list(ctx), b.Counts(), map[string]int{}
	Expect(len(executions)).To(Equal(b.created))
	for _, execution := range executions {
		status, ran := execution.Status, int32(counts[execution.Name])
		about := fmt.Sprintf("%s ran %d times: %+v", execution.Name, ran, status)
		Expect(ran).To(BeNumerically("<=", status.Attempts), about)
		Expect(status.Attempts).To(BeNumerically("<=", execution.Spec.MaxAttempts), about)
		if status.Phase == v1alpha1.ExecutionCompleted {
			Expect(status).To(harness.CompleteWith(`"`+execution.Name+`"`), about)
			Expect(ran).To(BeNumerically(">=", 1), about)
		} else {
			Expect(status).To(harness.FailWith(v1alpha1.ReasonRunnerLost, "maxAttempts"), about)
			Expect(status.Attempts).To(Equal(execution.Spec.MaxAttempts), about)
		}
		outcomes[fmt.Sprintf("%s, maxAttempts %d, ran %d", status.Phase, execution.Spec.MaxAttempts, ran)]++
	}
	return outcomes
}
