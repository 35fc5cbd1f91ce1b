package schema

import (
	"context"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
)

func kubectl(ctx context.Context, args ...string) string {
	GinkgoHelper()
	output, err := env.Kubectl(ctx, "", append(args, "--namespace", namespace)...)
	Expect(err).NotTo(HaveOccurred())
	return output
}

var _ = Describe("kubectl with the samples", func() {
	BeforeEach(func(ctx context.Context) { kubectl(ctx, "apply", "-k", "../../config/samples") })

	It("shows whether a Function works, and why not", func(ctx context.Context) {
		function := &v1alpha1.Function{}
		Expect(env.Client.Get(ctx, client.ObjectKey{Namespace: namespace, Name: "greet"}, function)).To(Succeed())
		function.Status.Phase = v1alpha1.FunctionFailed
		function.Status.Conditions = []metav1.Condition{{
			Type: v1alpha1.ConditionReady, Status: metav1.ConditionFalse, LastTransitionTime: metav1.Now(),
			Reason: v1alpha1.ReasonCompileError, Message: "main.js:1:2: oops",
		}}
		Expect(env.Client.Status().Update(ctx, function)).To(Succeed())

		Expect(kubectl(ctx, "get", "fn")).To(MatchRegexp(`^NAME +LANGUAGE +PHASE +READY +MESSAGE +AGE\n` +
			`add +assemblyscript +Pending +\w+\ngreet +javascript +Failed +False +main.js:1:2: oops +\w+\n$`))
	})

	It("shows and selects Executions by Function and phase", func(ctx context.Context) {
		execution := &v1alpha1.Execution{}
		Expect(env.Client.Get(ctx, client.ObjectKey{Namespace: namespace, Name: "greet-ada"}, execution)).To(Succeed())
		execution.Status.Phase = v1alpha1.ExecutionFailed
		execution.Status.Duration = &metav1.Duration{Duration: 1500 * time.Millisecond}
		execution.Status.Error = &v1alpha1.ExecutionError{Reason: "Timeout"}
		Expect(env.Client.Status().Update(ctx, execution)).To(Succeed())

		Expect(kubectl(ctx, "get", "executions", "--field-selector", "spec.functionRef.name=greet")).To(MatchRegexp(
			`^NAME +FUNCTION +PHASE +DURATION +REASON +AGE\ngreet-ada +greet +Failed +1.5s +Timeout +\w+\n$`))
		Expect(kubectl(ctx, "get", "executions", "-o", "name", "--field-selector", "status.phase=Pending")).
			To(Equal("execution.davit.dev/add-2-3\n"))
	})

	It("lists every kind under davit, and changes nothing on a second apply", func(ctx context.Context) {
		kubectl(ctx, "apply", "-f", "../../config/samples/endpoint", "-f", "../../config/samples/cron")
		generations := func() string {
			return kubectl(ctx, "get", "davit", "-o", "jsonpath={range .items[*]}{.kind}/{.metadata.name}={.metadata.generation} {end}")
		}
		before := generations()
		for _, object := range []string{"Function/add", "Execution/add-2-3", "EndpointConfig/crm-contact", "CronExecution/greet-daily", "Tenant/default"} {
			Expect(before).To(ContainSubstring(object + "=1 "))
		}
		kubectl(ctx, "apply", "-k", "../../config/samples")
		kubectl(ctx, "apply", "--server-side", "-k", "../../config/samples")
		kubectl(ctx, "apply", "--server-side", "-f", "../../config/samples/endpoint")
		Expect(generations()).To(Equal(before))
		Expect(kubectl(ctx, "get", "epc")).To(ContainSubstring("https://api.example.com/contacts/{id}"))
	})
})
