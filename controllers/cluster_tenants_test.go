package controllers_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	appsv1 "k8s.io/api/apps/v1"
	autoscalingv1 "k8s.io/api/autoscaling/v1"
	autoscalingv2 "k8s.io/api/autoscaling/v2"
	corev1 "k8s.io/api/core/v1"
	policyv1 "k8s.io/api/policy/v1"
	rbacv1 "k8s.io/api/rbac/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/metrics"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
)

// scale stands in for the autoscaler.
func scale(deployment *appsv1.Deployment, replicas int32) {
	GinkgoHelper()
	body := &autoscalingv1.Scale{Spec: autoscalingv1.ScaleSpec{Replicas: replicas}}
	Expect(env.Client.SubResource("scale").Update(ctx, deployment, client.WithSubResourceBody(body))).To(Succeed())
}

func replicas(count int32) OmegaMatcher { return HaveField("Spec.Replicas", HaveValue(Equal(count))) }

// functionReconciles returns how often this process has reconciled a Function.
func functionReconciles() (total float64) {
	GinkgoHelper()
	families, err := metrics.Registry.Gather()
	Expect(err).NotTo(HaveOccurred())
	for _, family := range families {
		for _, metric := range family.GetMetric() {
			if family.GetName() == "controller_runtime_reconcile_total" && metric.GetLabel()[0].GetValue() == "function" {
				total += metric.GetCounter().GetValue()
			}
		}
	}
	return total
}

func describeTenants() {
	Context("a Tenant", func() {
		It("shapes the runner's pods, under the longest name, and says what Kubernetes refuses", func() {
			useLongestNamespace()
			tenant := newTenant()
			cpu := corev1.ResourceList{corev1.ResourceCPU: resource.MustParse("2")}
			tenant.Spec.Runner = v1alpha1.RunnerSpec{
				Resources:    v1alpha1.RunnerResources{Requests: cpu},
				NodeSelector: map[string]string{"pool": "guests"}, RuntimeClassName: "gvisor",
				Tolerations: []corev1.Toleration{{Key: "guests", Operator: corev1.TolerationOpExists}},
			}
			Expect(reach(create(tenant), v1alpha1.ReasonValid, "No runner is needed").Status.Runner).To(BeNil())
			function := create(script(longestName, returning(1)))
			pod := rollOut().Spec.Template.Spec
			serving(function)
			Expect(pod.NodeSelector).To(HaveKeyWithValue("pool", "guests"))
			Expect(pod.Tolerations).To(Equal(tenant.Spec.Runner.Tolerations))
			Expect(*pod.RuntimeClassName).To(Equal("gvisor"))
			Expect(pod.Containers[0].Resources.Requests.Cpu().String()).To(Equal("2"))

			edit(tenant, func() {
				tenant.Spec.Runner.Resources.Limits = corev1.ResourceList{corev1.ResourceCPU: resource.MustParse("1")}
			})
			reach(tenant, v1alpha1.ReasonInvalidSpec, "cpu limit")
			Expect(health(tenant)).To(Equal(failed))
			serving(function)
		})

		It("stops a Ready Function that a lowered limit no longer allows", func() {
			tenant, function := create(newTenant()), create(script("greet", returning(1)))
			rollOut()
			serving(function)
			edit(tenant, func() { tenant.Spec.Limits.MaxMemory = new(resource.MustParse("64Mi")) })
			reach(function, v1alpha1.ReasonLimitsExceeded, "limits.memory is 128Mi", "allows 64Mi")
		})

		It("wakes no Ready Function for an edit or a rollout that cannot affect it", func() {
			tenant, function := create(newTenant()), create(script("greet", returning(1)))
			template := rollOut().Spec.Template
			serving(function)
			awaitQuiet()
			before := functionReconciles()
			Expect(before).NotTo(BeZero())

			edit(tenant, func() {
				tenant.Spec.Egress.Hosts, tenant.Spec.Limits.MaxMemory = []string{"a.example"}, new(resource.MustParse("1Gi"))
			})
			Eventually(runnerDeployment).Should(allowlisting("a.example"))
			podOf("runner", template)
			rollOut()
			reach(tenant, v1alpha1.ReasonValid)
			Consistently(functionReconciles).Should(Equal(before))
		})

		It("spreads and guards several replicas, and leaves their number to an autoscaler", func() {
			tenant := create(newTenant())
			function := create(script("greet", returning(1)))
			deployment := rollOut()
			template := deployment.Spec.Template.DeepCopy()
			Expect(podOf("runner", *template).Spec.TopologySpreadConstraints).To(ConsistOf(
				HaveField("TopologyKey", corev1.LabelHostname), HaveField("TopologyKey", corev1.LabelTopologyZone)))
			budget := &policyv1.PodDisruptionBudget{ObjectMeta: named(names.Runner)}
			autoscaler := &autoscalingv2.HorizontalPodAutoscaler{ObjectMeta: named(names.Runner)}
			expectGone(budget, autoscaler)

			edit(tenant, func() { tenant.Spec.Runner.Replicas = new(int32(2)) })
			Expect(await(budget).Spec.Selector).To(Equal(deployment.Spec.Selector))
			Expect(rollOut()).To(And(replicas(2), HaveField("Spec.Template", *template)))
			reach(tenant, v1alpha1.ReasonValid, "1 of 2 pods")

			edit(tenant, func() { tenant.Spec.Runner.MaxReplicas = new(int32(9)) })
			Expect(await(autoscaler).Spec).To(And(HaveField("MinReplicas", HaveValue(Equal(int32(2)))), HaveField("MaxReplicas", int32(9))))
			Expect(await(deployment)).To(replicas(2))
			scale(deployment, 5)
			Eventually(latest(tenant)).Should(HaveField("Status.Runner.Replicas", int32(5)))
			edit(tenant, func() { tenant.Spec.Egress.Hosts = []string{"a.example"} })
			Eventually(latest(deployment)).Should(allowlisting("a.example"))
			Expect(deployment).To(replicas(5))

			// What fires the manager's watches must not make it write.
			before := awaitQuiet()
			editStatus(autoscaler, func() { autoscaler.Status.DesiredReplicas = 5 })
			Consistently(writes.Load).Should(Equal(before))

			scale(deployment, 0)
			Eventually(latest(deployment)).Should(replicas(2))
			edit(tenant, func() { tenant.Spec.Runner = v1alpha1.RunnerSpec{Replicas: new(int32(1))} })
			expectGone(budget, autoscaler)
			Expect(await(deployment)).To(replicas(1))

			edit(tenant, func() { tenant.Spec.Runner.MaxReplicas = new(int32(2)) })
			await(budget)
			remove(function)
			expectGone(budget, autoscaler)
		})

		It("takes out what others add to its runner", func() {
			create(script("greet", returning(1)))
			deployment, service := runnerDeployment(), await(&corev1.Service{ObjectMeta: named(names.Runner)})
			template, spec := deployment.Spec.Template.DeepCopy(), service.Spec.DeepCopy()
			for _, add := range []func(*corev1.PodSpec){
				func(pod *corev1.PodSpec) { pod.Containers[0].Command = []string{"sleep"} },
				func(pod *corev1.PodSpec) {
					pod.Containers = append(pod.Containers, corev1.Container{Name: "more", Image: "more"})
				},
			} {
				edit(deployment, func() { add(&deployment.Spec.Template.Spec) })
				Eventually(func() corev1.PodTemplateSpec { return runnerDeployment().Spec.Template }).Should(Equal(*template))
				deployment = runnerDeployment()
			}
			edit(service, func() { service.Spec.Selector["and"] = "more" })
			Eventually(func() corev1.ServiceSpec { return await(&corev1.Service{ObjectMeta: named(names.Runner)}).Spec }).Should(Equal(*spec))
		})

		It("needs no manager for its namespace to go, and recreates nothing meanwhile", func() {
			function := create(script("greet", returning(1)))
			deployment := rollOut()
			Expect(serving(function).Finalizers).To(BeEmpty())
			home := await(&corev1.Namespace{ObjectMeta: metav1.ObjectMeta{Name: namespace}})
			meta := metav1.ObjectMeta{Name: names.Runner + ":" + namespace}
			for _, object := range []client.Object{&rbacv1.ClusterRole{ObjectMeta: meta}, &rbacv1.ClusterRoleBinding{ObjectMeta: meta}} {
				Expect(await(object).GetOwnerReferences()).To(ConsistOf(
					metav1.OwnerReference{APIVersion: "v1", Kind: "Namespace", Name: namespace, UID: home.UID}))
			}

			remove(home)
			Eventually(func() error { return env.Client.Create(ctx, newExecution("greet", "{}"), client.DryRunAll) }).ShouldNot(Succeed())
			before := awaitQuiet()
			remove(deployment)
			reach(function, v1alpha1.ReasonRunnerNotReady, "being terminated")
			Expect(awaitQuiet()-before).To(BeNumerically("<", 6), "retries with a backoff would make more")
		})
	})
}
