package controllers_test

import (
	"fmt"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/sandbox/guest"
)

func compiled(name, source string) *v1alpha1.Function {
	return newFunction(name, v1alpha1.LanguageAssemblyScript, source)
}

func jobOf(function *v1alpha1.Function) *batchv1.Job {
	GinkgoHelper()
	var list batchv1.JobList
	Eventually(func() ([]batchv1.Job, error) {
		err := env.Client.List(ctx, &list, client.InNamespace(function.Namespace), client.MatchingLabels{names.LabelFunction: function.Name})
		return list.Items, err
	}).Should(HaveLen(1))
	return &list.Items[0]
}

func describeBuilds() {
	Context("a build", func() {
		It("has a deadline, limits and no sidecar", func() {
			job := jobOf(create(compiled("add", "code")))
			Expect(job.Spec.ActiveDeadlineSeconds).To(HaveValue(BeEquivalentTo(600)))
			Expect(job.Spec.Template.Labels).To(HaveKeyWithValue("sidecar.istio.io/inject", "false"))
			Expect(job.Spec.Template.Annotations).To(HaveKeyWithValue("linkerd.io/inject", "disabled"))
			Expect(job.Spec.Template.Spec.Containers).To(HaveEach(
				HaveField("Resources.Limits", And(HaveKey(corev1.ResourceCPU), HaveKey(corev1.ResourceMemory)))))
		})

		It("says that a quota refuses its Job, and starts when that is lifted", func() {
			quota := create(&corev1.ResourceQuota{ObjectMeta: named("none"), Spec: corev1.ResourceQuotaSpec{
				Hard: corev1.ResourceList{"count/jobs.batch": resource.MustParse("0")},
			}})
			editStatus(quota, func() { quota.Status.Hard, quota.Status.Used = quota.Spec.Hard, quota.Spec.Hard })
			Eventually(func() error {
				return env.Client.Create(ctx, &batchv1.Job{ObjectMeta: named("probe"), Spec: batchv1.JobSpec{Template: corev1.PodTemplateSpec{
					Spec: corev1.PodSpec{RestartPolicy: "Never", Containers: []corev1.Container{{Name: "a", Image: "a"}}},
				}}}, client.DryRunAll)
			}).Should(MatchError(ContainSubstring("exceeded quota")))
			function := reach(create(compiled("add", "code")), v1alpha1.ReasonBuildFailed, "exceeded quota: none")
			remove(quota)
			jobOf(function)
		})

		It("says that its pod cannot be scheduled", func() {
			function := create(compiled("add", "code"))
			pod := podOf("build", jobOf(function).Spec.Template)
			editStatus(pod, func() {
				pod.Status.Conditions = []corev1.PodCondition{
					{Type: corev1.PodScheduled, Status: corev1.ConditionFalse, Reason: "Unschedulable", Message: "0/1 nodes"},
				}
			})
			reach(function, v1alpha1.ReasonBuildPending, "Unschedulable: 0/1 nodes")

			By("starting over when the Tenant names other nodes")
			stuck, tenant := jobOf(function), newTenant()
			tenant.Spec.Runner.NodeSelector = map[string]string{"pool": "guests"}
			create(tenant)
			Expect(nextJob(stuck).Spec.Template.Spec.NodeSelector).To(HaveKeyWithValue("pool", "guests"))
		})

		DescribeTable("of an edit leaves serving", func(strategy v1alpha1.UpdateStrategy, meanwhile OmegaMatcher) {
			function := compiled("add", "first")
			function.Spec.UpdateStrategy = strategy
			first := jobOf(create(function))
			publish(first, "old")
			reach(function, v1alpha1.ReasonRunnerNotReady)
			edit(function, func() { function.Spec.Source = "second" })
			Expect(reach(function, v1alpha1.ReasonCompiling).Status.Artifact).To(meanwhile)
			publish(nextJob(first), "new")
			Expect(reach(function, v1alpha1.ReasonRunnerNotReady).Status.Artifact.Digest).To(Equal(artifact.Digest([]byte("new"))))
		},
			Entry("the old code under KeepServing", v1alpha1.UpdateKeepServing, HaveField("Digest", artifact.Digest([]byte("old")))),
			Entry("nothing under Recreate", v1alpha1.UpdateRecreate, BeNil()),
		)

		It("serves every Function with the same source, and outlives the first", func() {
			first := reach(create(compiled("first", "same")), v1alpha1.ReasonCompiling)
			job := jobOf(first)
			early := reach(create(compiled("early", "same")), v1alpha1.ReasonBuildPending, "Waiting for Function first")
			publish(job, "module")
			rollOut()
			Expect(serving(early).Status.Artifact.Digest).To(Equal(serving(first).Status.Artifact.Digest))

			remove(first)
			expectGone(job)
			Expect(serving(create(compiled("late", "same"))).Status.Artifact.Digest).To(Equal(artifact.Digest([]byte("module"))))
			Expect(jobs()).To(BeEmpty())
		})

		It("shares a compile error too, and passes to the next Function if the first goes", func() {
			first := reach(create(compiled("first", "same")), v1alpha1.ReasonCompiling)
			second := reach(create(compiled("second", "same")), v1alpha1.ReasonBuildPending, "Waiting for Function first")
			third := reach(create(compiled("third", "same")), v1alpha1.ReasonBuildPending, "Waiting for Function first")
			remove(first)
			create(artifact.NewFailureConfigMap(recordMeta(jobOf(second)), guest.BuildErrorf("no such type")))
			reach(third, v1alpha1.ReasonCompileError, "no such type")
			Expect(jobs()).To(HaveLen(1))
		})
	})
}

var _ = Describe("Build Jobs", func() {
	It("are bounded for each tenant and overall, in turns, across a restart", func() {
		options := clusterOptions
		options.MaxBuildJobs, options.MaxBuildJobsPerTenant = 3, 2
		stop := startManager(env.Config, options)
		DeferCleanup(func() { stop() })
		other, err := env.Namespace(ctx)
		Expect(err).NotTo(HaveOccurred())
		DeferCleanup(env.Client.DeleteAllOf, ctx, &v1alpha1.Function{}, client.InNamespace(other))
		start := func(home string, number int) *v1alpha1.Function {
			function := compiled(fmt.Sprint("f", number), fmt.Sprint(number))
			function.Namespace = home
			return create(function)
		}
		complete := func(function *v1alpha1.Function) {
			job := jobOf(function)
			publish(job, "module")
			finish(job, batchv1.JobComplete)
		}
		const waits = "the limit is 2 at once in a namespace, and 3 in all"

		first := reach(start(namespace, 1), v1alpha1.ReasonCompiling)
		second := reach(start(namespace, 2), v1alpha1.ReasonCompiling)
		third := reach(start(namespace, 3), v1alpha1.ReasonBuildPending, waits)
		elsewhere := reach(start(other, 1), v1alpha1.ReasonCompiling)
		stop()
		last := start(other, 2)
		stop = startManager(env.Config, options)
		reach(last, v1alpha1.ReasonBuildPending, waits)

		complete(elsewhere)
		reach(last, v1alpha1.ReasonCompiling)
		Consistently(jobs).Should(HaveLen(2))
		complete(first)
		reach(third, v1alpha1.ReasonCompiling)

		By("freeing the slot of a Function that is deleted")
		fourth := reach(start(namespace, 4), v1alpha1.ReasonBuildPending, waits)
		remove(second)
		reach(fourth, v1alpha1.ReasonCompiling)
	})
})
