package harness

import (
	"context"
	"fmt"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gcustom"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/testenv"
)

// Function returns the manifest of a Function. Each of more is a further line of its spec.
func Function(name string, language v1alpha1.Language, source string, more ...string) string {
	return manifest("Function", name, append(more, "language: "+string(language), fmt.Sprintf("source: %q", source)))
}

// Execution returns the manifest of an Execution whose input is this JSON.
func Execution(name, function, input string) string {
	return manifest("Execution", name, []string{"functionRef: {name: " + function + "}", "input: " + input})
}

// EndpointConfig returns the manifest of an EndpointConfig with these lines as its spec.
func EndpointConfig(name string, spec ...string) string {
	return manifest("EndpointConfig", name, spec)
}

// Tenant returns the manifest of the namespace's Tenant, with these lines as its spec.
func Tenant(spec ...string) string {
	return manifest("Tenant", "$NAMESPACE", spec)
}

func manifest(kind, name string, spec []string) string {
	return fmt.Sprintf("apiVersion: %s\nkind: %s\nmetadata: {name: %s}\nspec:\n  %s\n",
		v1alpha1.GroupVersion, kind, name, strings.Join(spec, "\n  "))
}

// AwaitReady waits until a Function's current spec serves, and returns its status.
func (n *Namespace) AwaitReady(ctx context.Context, name string) v1alpha1.FunctionStatus {
	GinkgoHelper()
	status := n.awaitSettled(ctx, name)
	Expect(status.Phase).To(Equal(v1alpha1.FunctionReady), "%+v", status)
	Expect(meta.IsStatusConditionTrue(status.Conditions, v1alpha1.ConditionReady)).To(BeTrue(), "%+v", status)
	return status
}

// AwaitFailed waits until a Function's current spec has failed for good, and returns its status.
func (n *Namespace) AwaitFailed(ctx context.Context, name string) v1alpha1.FunctionStatus {
	GinkgoHelper()
	status := n.awaitSettled(ctx, name)
	Expect(status.Phase).To(Equal(v1alpha1.FunctionFailed), "%+v", status)
	return status
}

func (n *Namespace) awaitSettled(ctx context.Context, name string) v1alpha1.FunctionStatus {
	GinkgoHelper()
	var function v1alpha1.Function
	Eventually(ctx, func(g Gomega) {
		function = v1alpha1.Function{}
		g.Expect(n.Client.Get(ctx, client.ObjectKey{Name: name}, &function)).To(Succeed())
		g.Expect(function.Status.ObservedGeneration).To(Equal(function.Generation))
		g.Expect(function.Status.Conditions).NotTo(ContainElement(HaveField("Type", v1alpha1.ConditionReconciling)))
	}).Should(Succeed())
	Expect(testenv.CheckConditions(function.Generation, function.Status.CommonStatus)).To(Succeed())
	return function.Status
}

// AwaitExecution waits until an Execution has finished, and returns its status.
func (n *Namespace) AwaitExecution(ctx context.Context, name string) v1alpha1.ExecutionStatus {
	GinkgoHelper()
	var execution v1alpha1.Execution
	Eventually(ctx, func(g Gomega) {
		execution = v1alpha1.Execution{}
		g.Expect(n.Client.Get(ctx, client.ObjectKey{Name: name}, &execution)).To(Succeed())
		g.Expect(execution.Status.Phase.Finished()).To(BeTrue(), "%+v", execution.Status)
	}).Should(Succeed())
	Expect(testenv.CheckConditions(execution.Generation, execution.Status.CommonStatus)).To(Succeed())
	return execution.Status
}

// Execute runs a Function once with this JSON as input, and returns the Execution's final status.
func (n *Namespace) Execute(ctx context.Context, function, input string) v1alpha1.ExecutionStatus {
	GinkgoHelper()
	execution := &v1alpha1.Execution{
		ObjectMeta: metav1.ObjectMeta{GenerateName: function + "-"},
		Spec: v1alpha1.ExecutionSpec{
			FunctionRef: v1alpha1.LocalReference{Name: function},
			Input:       &apiextensionsv1.JSON{Raw: []byte(input)},
		},
	}
	Expect(n.Client.Create(ctx, execution)).To(Succeed())
	return n.AwaitExecution(ctx, execution.Name)
}

// CompleteWith matches the status of an Execution that completed with this JSON as output.
func CompleteWith(output string) OmegaMatcher {
	return gcustom.MakeMatcher(func(status v1alpha1.ExecutionStatus) (bool, error) {
		if status.Phase != v1alpha1.ExecutionCompleted || status.Output == nil {
			return false, nil
		}
		return MatchJSON(output).Match(status.Output.Raw)
	}).WithMessage("complete with the output " + output)
}

// FailWith matches the status of an Execution that failed for this reason, with
// a message that holds this text.
func FailWith(reason, text string) OmegaMatcher {
	return gcustom.MakeMatcher(func(status v1alpha1.ExecutionStatus) (bool, error) {
		return status.Phase == v1alpha1.ExecutionFailed && status.Error != nil &&
			status.Error.Reason == reason && strings.Contains(status.Error.Message, text), nil
	}).WithMessage(fmt.Sprintf("fail with %s and a message that holds %q", reason, text))
}
