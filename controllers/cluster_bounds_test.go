package controllers_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	appsv1 "k8s.io/api/apps/v1"
	autoscalingv2 "k8s.io/api/autoscaling/v2"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
)

func fromYAML[T any](text string) (value T) {
	GinkgoHelper()
	Expect(yaml.UnmarshalStrict([]byte(text), &value)).To(Succeed())
	return value
}

func limitRange(name, item string) *corev1.LimitRange {
	GinkgoHelper()
	return &corev1.LimitRange{ObjectMeta: named(name), Spec: fromYAML[corev1.LimitRangeSpec]("limits: [" + item + "]")}
}

// enforceQuota stands in for the controller that puts a quota in force.
func enforceQuota(hard string) {
	GinkgoHelper()
	quota := create(&corev1.ResourceQuota{ObjectMeta: named("quota"), Spec: fromYAML[corev1.ResourceQuotaSpec]("hard: " + hard)})
	editStatus(quota, func() {
		quota.Status.Hard, quota.Status.Used = quota.Spec.Hard, corev1.ResourceList{}
		for name := range quota.Spec.Hard {
			quota.Status.Used[name] = resource.Quantity{}
		}
	})
}

// tryPod asks whether a pod would be admitted.
func tryPod(spec corev1.PodSpec) error {
	return env.Client.Create(ctx, &corev1.Pod{ObjectMeta: named("trial"), Spec: spec}, client.DryRunAll)
}

// admitted waits until the only Job's pod and the runner's are both admitted, and returns them.
func admitted() (build, runner corev1.PodSpec) {
	GinkgoHelper()
	Eventually(func(g Gomega) {
		found, err := jobs()
		g.Expect(found, err).To(HaveLen(1))
		build, runner = found[0].Spec.Template.Spec, runnerDeployment().Spec.Template.Spec
		g.Expect(tryPod(build)).To(Succeed())
		g.Expect(tryPod(runner)).To(Succeed())
	}).Should(Succeed())
	return build, runner
}

// awaitBounds waits until admission refuses a pod with these resources.
func awaitBounds(resources string) {
	GinkgoHelper()
	Eventually(tryPod).WithArguments(corev1.PodSpec{Containers: []corev1.Container{
		{Name: "a", Image: "a", Resources: fromYAML[corev1.ResourceRequirements](resources)},
	}}).ShouldNot(Succeed())
}

func describeBounds() {
	Context("in a namespace with bounds", func() {
		const lavish = "{requests: {cpu: 1m, memory: 1Mi}, limits: {cpu: 99, memory: 99Gi}}"

		DescribeTable("runners and builds fit", func(items ...string) {
			for i, item := range items {
				create(limitRange(string(rune('a'+i)), item))
			}
			awaitBounds(lavish)
			create(compiled("add", "code"))
			admitted()
		},
			Entry("a most CPU", "{type: Container, max: {cpu: 1}}"),
			Entry("a most memory", "{type: Container, max: {memory: 512Mi}}"),
			Entry("minimums", "{type: Container, min: {cpu: 250m, memory: 3Gi}}"),
			Entry("ratios", "{type: Container, maxLimitRequestRatio: {cpu: 1100m, memory: 2}}"),
			Entry("bounds on the pod", "{type: Pod, min: {cpu: 300m}, max: {cpu: 1, memory: 1Gi, ephemeral-storage: 1Gi}}"),
			Entry("several ranges, whose defaults break each other",
				"{type: Container, max: {cpu: 4}}", "{type: Container, max: {cpu: 40m}}", "{type: Pod, maxLimitRequestRatio: {cpu: 2}}"),
		)

		It("runners and builds name what a quota demands, and fit it together", func() {
			enforceQuota("{limits.cpu: 1, limits.memory: 2Gi, requests.memory: 200Mi}")
			awaitBounds("{}")
			create(compiled("add", "code"))
			build, runner := admitted()
			create(&corev1.Pod{ObjectMeta: named("runner"), Spec: runner})
			create(&corev1.Pod{ObjectMeta: named("build"), Spec: build})
		})

		It("runners and builds follow a range that comes later, and the autoscaler aims below it", func() {
			tenant := newTenant()
			tenant.Spec.Runner.MaxReplicas = new(int32(2))
			create(tenant)
			reach(create(compiled("add", "code")), v1alpha1.ReasonCompiling)
			reach(tenant, v1alpha1.ReasonRunnerNotReady)
			create(limitRange("late", "{type: Container, max: {cpu: 400m, memory: 600Mi}}"))
			awaitBounds(lavish)
			_, runner := admitted()
			Expect(runner.Containers[0].Env).To(ContainElement(And(
				HaveField("Name", names.EnvMemoryLimit), HaveField("ValueFrom.ResourceFieldRef.Resource", "limits.memory"))))
			Eventually(latest(&autoscalingv2.HorizontalPodAutoscaler{ObjectMeta: named(names.Runner)})).Should(
				HaveField("Spec.Metrics", ConsistOf(HaveField("Resource.Target.AverageValue.String()", "200m"))))
			Consistently(writes.Load).Should(Equal(awaitQuiet()))
		})

		It("a build follows its Tenant, and says what to set when that cannot fit", func() {
			create(limitRange("small", "{type: Pod, max: {cpu: 1}}"))
			tenant := newTenant()
			tenant.Spec.Builds.Resources = fromYAML[v1alpha1.Resources]("limits: {cpu: 600m, memory: 700Mi}")
			reach(create(tenant), v1alpha1.ReasonValid)
			function := reach(create(compiled("add", "code")), v1alpha1.ReasonInvalidSpec,
				"builds.resources.limits.cpu is 600m", "LimitRange small", "set at most 500m")
			Eventually(jobs).Should(BeEmpty())

			edit(tenant, func() { tenant.Spec.Builds.Resources.Limits[corev1.ResourceCPU] = resource.MustParse("500m") })
			reach(function, v1alpha1.ReasonCompiling)
			build, _ := admitted()
			Expect(build.Containers).To(HaveEach(HaveField("Resources.Limits", Equal(tenant.Spec.Builds.Resources.Limits))))
		})

		It("ranges that contradict each other are named, until one goes", func() {
			create(limitRange("large", "{type: Container, min: {memory: 2Gi}}"))
			small := create(limitRange("small", "{type: Container, max: {memory: 1Gi}}"))
			tenant := create(newTenant())
			waiting := []client.Object{tenant, create(script("greet", returning(1))), create(compiled("add", "code"))}
			for _, object := range waiting {
				reach(object, v1alpha1.ReasonInvalidSpec, "LimitRange large has min.memory 2Gi", "LimitRange small has max.memory 1Gi")
			}
			remove(small)
			admitted()
			reach(waiting[1], v1alpha1.ReasonRunnerNotReady)
		})

		It("a Function is not Ready while admission leaves its runner too little memory for a call", func() {
			small := script("small", returning(1))
			small.Spec.Limits.Memory = new(resource.MustParse("64Mi"))
			create(small)
			function := create(script("greet", returning(1)))
			template := rollOut().Spec.Template
			serving(function)
			template.Spec.Containers[0].Resources.Limits[corev1.ResourceMemory] = resource.MustParse("256Mi")
			pod := podOf("runner", template)
			editStatus(pod, func() { pod.Status.Phase = corev1.PodRunning })
			reach(function, v1alpha1.ReasonLimitsExceeded, "limits.memory is 128Mi", "256Mi", "runner.resources.limits.memory")
			serving(small)
			remove(pod)
			serving(function)
		})

		It("a refusal that Davit could not foresee names the setting", func() {
			function := create(script("greet", returning(1)))
			deployment := runnerDeployment()
			editStatus(deployment, func() {
				deployment.Status.Conditions = []appsv1.DeploymentCondition{{
					Type: appsv1.DeploymentReplicaFailure, Status: corev1.ConditionTrue, Message: "exceeded quota: shared",
				}}
			})
			reach(function, v1alpha1.ReasonRunnerNotReady, "exceeded quota: shared", "runner.resources")
		})
	})
}
