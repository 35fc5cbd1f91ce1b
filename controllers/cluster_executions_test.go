package controllers_test

import (
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"davit.dev/davit/api/v1alpha1"
)

// awaitQuiet returns the count of the manager's writes once it has stopped rising.
func awaitQuiet() int64 {
	GinkgoHelper()
	Eventually(func(g Gomega) { g.Consistently(writes.Load).Should(Equal(writes.Load())) }).Should(Succeed())
	return writes.Load()
}

// describeRetention needs a manager whose runners claim nothing.
func describeRetention() {
	Context("Executions", func() {
		finished := func(function, name string, ttl *int32, ago time.Duration) *v1alpha1.Execution {
			GinkgoHelper()
			run := newExecution(function, "{}")
			if run.Spec.TTLSecondsAfterFinished = ttl; name != "" {
				run.ObjectMeta = named(name)
			}
			return conclude(create(run), v1alpha1.ExecutionCompleted, ago)
		}
		expectKept := func(runs ...*v1alpha1.Execution) {
			GinkgoHelper()
			var want []OmegaMatcher
			for _, run := range runs {
				want = append(want, HaveField("Name", run.Name))
			}
			Eventually(executions).Should(ConsistOf(want))
			Consistently(executions).Should(ConsistOf(want))
		}

		It("expire by their own TTL, or by the Tenant's if they were generated", func() {
			const day = 24 * time.Hour
			fromGit, patient := finished("greet", "from-git", nil, 9*day), finished("greet", "", new(int32(864000)), 9*day)
			recent := finished("greet", "", nil, time.Hour)
			finished("greet", "", nil, day)
			finished("greet", "brief", new(int32(1)), 0)
			expectKept(fromGit, patient, recent)

			tenant := newTenant()
			tenant.Spec.Executions.TTLSecondsAfterFinished = new(int32(60))
			create(tenant)
			expectKept(fromGit, patient)
		})

		It("keep a history for each Function, and fail beyond maxPending", func() {
			tenant := newTenant()
			tenant.Spec.Executions = v1alpha1.ExecutionPolicy{HistoryLimit: new(int32(2)), MaxPending: new(int32(2))}
			create(tenant)
			kept := []*v1alpha1.Execution{finished("greet", "from-git", nil, time.Hour), finished("other", "", nil, time.Hour)}
			for _, name := range []string{"a", "b", "c"} {
				run := newExecution("absent", "{}")
				run.ObjectMeta = named(name)
				kept = append(kept, create(run))
			}
			older, newer := finished("greet", "", nil, 2*time.Minute), finished("greet", "", nil, time.Minute)
			finished("greet", "", nil, 3*time.Minute)
			expectKept(append(kept, older, newer)...)

			Expect(reach(kept[4], "QueueFull", "maxPending").Status.Error.Reason).To(Equal("QueueFull"))
			Expect(kept[4].Spec.Input).NotTo(BeNil())
			for _, run := range kept[2:4] {
				Expect(await(run).Status.Phase).To(Equal(v1alpha1.ExecutionPending))
			}
			edit(tenant, func() { tenant.Spec.Executions.HistoryLimit = new(int32(1)) })
			expectKept(append(kept, newer)...)
		})

		It("cost the manager no write when they are ordinary", func() {
			function := create(script("greet", returning(1)))
			podOf("runner", rollOut().Spec.Template)
			serving(function)
			before := awaitQuiet()
			for range 20 {
				conclude(runningOn("runner", function, 1), v1alpha1.ExecutionCompleted, 0)
			}
			Consistently(writes.Load, "3500ms").Should(Equal(before))
		})

		It("come from a CronExecution as time passes", func() {
			cron := create(newCron("often", "@every 1s"))
			Eventually(func() (int, error) { runs, err := executions(); return len(runs), err }).Should(BeNumerically(">=", 2))
			remove(cron)
			Eventually(executions).Should(BeEmpty())
		})
	})
}
