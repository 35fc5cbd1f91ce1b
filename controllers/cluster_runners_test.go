package controllers_test

import (
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	appsv1 "k8s.io/api/apps/v1"
	authorizationv1 "k8s.io/api/authorization/v1"
	corev1 "k8s.io/api/core/v1"
	rbacv1 "k8s.io/api/rbac/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
)

func runnerDeployment() *appsv1.Deployment {
	GinkgoHelper()
	return await(&appsv1.Deployment{ObjectMeta: named(names.Runner)})
}

// rollOut reports the runner's Deployment as available, until the manager has no more to change.
func rollOut() *appsv1.Deployment {
	GinkgoHelper()
	deployment := runnerDeployment()
	Eventually(func(g Gomega) {
		editStatus(deployment, func() {
			deployment.Status = appsv1.DeploymentStatus{
				ObservedGeneration: deployment.Generation, Replicas: 1, UpdatedReplicas: 1, ReadyReplicas: 1, AvailableReplicas: 1,
			}
		})
		g.Consistently(latest(deployment), "200ms").Should(HaveField("Generation", deployment.Status.ObservedGeneration))
	}).Should(Succeed())
	return deployment
}

// may asks the API server whether a ServiceAccount has a right. resource may end in .group.
func may(account, verb, resource, name string) (bool, error) {
	resource, group, _ := strings.Cut(resource, ".")
	review := &authorizationv1.SubjectAccessReview{Spec: authorizationv1.SubjectAccessReviewSpec{
		User: "system:serviceaccount:" + namespace + ":" + account,
		ResourceAttributes: &authorizationv1.ResourceAttributes{
			Namespace: namespace, Verb: verb, Group: group, Resource: resource, Name: name,
		},
	}}
	err := env.Client.Create(ctx, review)
	return review.Status.Allowed, err
}

func allowlisting(hosts string) OmegaMatcher {
	return HaveField("Spec.Template.Spec.Containers", ConsistOf(
		HaveField("Env", ContainElement(corev1.EnvVar{Name: names.EnvEgressAllowlist, Value: hosts}))))
}

func describeRunners() {
	Context("a runner", func() {
		It("makes a Function Ready only while it is available", func() {
			function := reach(create(script("greet", returning(1))), v1alpha1.ReasonRunnerNotReady)
			Expect(function.Status.Phase).To(Equal(v1alpha1.FunctionReady))
			Expect(jobs()).To(BeEmpty())
			pod := podOf("runner", runnerDeployment().Spec.Template)
			editStatus(pod, func() {
				pod.Status.Conditions = []corev1.PodCondition{
					{Type: corev1.PodScheduled, Status: corev1.ConditionFalse, Reason: "Unschedulable", Message: "no room"},
				}
			})
			reach(function, v1alpha1.ReasonRunnerNotReady, "no room")

			deployment := rollOut()
			Expect(serving(function).Status.URL).To(Equal("http://davit-runner." + namespace + ".svc/invoke/greet"))
			editStatus(deployment, func() { deployment.Status.AvailableReplicas = 0 })
			reach(function, v1alpha1.ReasonRunnerNotReady)
		})

		It("restarts for its Tenant, without a gap, and never for a Function", func() {
			function := create(script("greet", returning(1)))
			deployment := rollOut()
			create(newCredential("key"))
			create(newEndpointConfig("api", "https://api.example.com/", "key"))
			edit(function, func() { function.Spec = callingAPI().Spec })
			serving(function)
			Expect(runnerDeployment().Generation).To(Equal(deployment.Generation))

			tenant := create(newTenant("a.example", "b.example"))
			Eventually(latest(deployment)).Should(allowlisting("a.example,b.example"))
			Expect(deployment.Spec.Strategy.RollingUpdate.MaxUnavailable.String()).To(Equal("0"))
			reach(tenant, v1alpha1.ReasonRunnerNotReady)
			Consistently(latest(function)).Should(HaveField("Status.Conditions", ConsistOf(HaveField("Reason", "Serving"))))
			newcomer := reach(create(script("newcomer", returning(1))), v1alpha1.ReasonRunnerNotReady)
			rollOut()
			serving(newcomer)
			reach(tenant, v1alpha1.ReasonValid)

			remove(tenant)
			Eventually(latest(deployment)).Should(allowlisting(""))
		})

		It("may read only the Secrets that are both named and labelled", func() {
			mayGet := func(secret string) func() (bool, error) {
				return func() (bool, error) { return may(names.Runner, "get", "secrets", secret) }
			}
			create(newCredential("named"))
			create(newCredential("unnamed"))
			create(&corev1.Secret{ObjectMeta: named("unlabelled")})
			config := create(newEndpointConfig("api", "https://api.example.com/", "named", "unlabelled"))
			create(script("greet", returning(1)))

			Eventually(mayGet("named")).Should(BeTrue())
			Expect(mayGet("unnamed")()).To(BeFalse())
			Expect(mayGet("unlabelled")()).To(BeFalse())
			Expect(may(names.Runner, "list", "secrets", "")).To(BeFalse())
			Expect(may(names.Runner, "delete", "executions.davit.dev", "")).To(BeFalse())
			Expect(may(names.Runner, "create", "executions.davit.dev", "")).To(BeTrue())
			Eventually(may).WithArguments(names.Runner, "create", "tokenreviews.authentication.k8s.io", "").Should(BeTrue())

			remove(config)
			Eventually(mayGet("named")).Should(BeFalse())
		})

		It("is restored when altered or deleted, and goes with the last Function", func() {
			function := create(script("greet", returning(1)))
			deployment := runnerDeployment()
			edit(deployment, func() { deployment.Labels, deployment.Spec.Template.Spec.Containers[0].Image = nil, "other" })
			Eventually(latest(deployment)).Should(HaveField("Spec.Template.Spec.Containers",
				ConsistOf(HaveField("Image", clusterOptions.RunnerImage))))
			service := await(&corev1.Service{ObjectMeta: named(names.Runner)})
			remove(service)
			await(service)

			remove(function)
			meta := named(names.Runner)
			expectGone(deployment, service, &corev1.ServiceAccount{ObjectMeta: meta}, &rbacv1.Role{ObjectMeta: meta},
				&rbacv1.RoleBinding{ObjectMeta: meta},
				&rbacv1.ClusterRole{ObjectMeta: metav1.ObjectMeta{Name: names.Runner + ":" + namespace}},
				&rbacv1.ClusterRoleBinding{ObjectMeta: metav1.ObjectMeta{Name: names.Runner + ":" + namespace}})
		})

		It("neither overwrites nor deletes someone else's object", func() {
			theirs := create(&corev1.Service{
				ObjectMeta: named(names.Runner), Spec: corev1.ServiceSpec{Ports: []corev1.ServicePort{{Port: 1}}},
			})
			version := theirs.ResourceVersion
			remove(reach(create(script("greet", returning(1))), v1alpha1.ReasonNameConflict, "Service davit-runner"))
			expectGone(&corev1.ServiceAccount{ObjectMeta: named(names.Runner)})
			Expect(await(theirs).ResourceVersion).To(Equal(version))

			function := reach(create(script("again", returning(1))), v1alpha1.ReasonNameConflict)
			remove(theirs)
			rollOut()
			serving(function)
		})

		It("loses its Executions when it restarts or goes", func() {
			function := create(script("greet", returning(1)))
			pod := podOf("runner", rollOut().Spec.Template)
			serving(function)
			restart := time.Now()
			since := func(offset time.Duration) string { return "runner@" + restart.Add(offset).UTC().Format(time.RFC3339) }
			before, after := runningOn(since(-time.Minute), function, 1), runningOn(since(time.Second), function, 2)
			Consistently(latest(before)).Should(HaveField("Status.Phase", v1alpha1.ExecutionRunning))

			editStatus(pod, func() {
				pod.Status.ContainerStatuses = []corev1.ContainerStatus{{Name: "runner", LastTerminationState: corev1.ContainerState{
					Terminated: &corev1.ContainerStateTerminated{FinishedAt: metav1.NewTime(restart)},
				}}}
			})
			Expect(reach(before, v1alpha1.ReasonRunnerLost).Status.Error.Reason).To(Equal("RunnerLost"))
			Expect(before.Spec.Input.Raw).To(MatchJSON(`{"kept":true}`))
			Consistently(latest(after)).Should(HaveField("Status.Phase", v1alpha1.ExecutionRunning))

			remove(pod)
			Expect(reach(after, v1alpha1.ReasonRunnerLost).Status.Phase).To(Equal(v1alpha1.ExecutionPending))
		})
	})
}
