package controllers_test

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/tools/events"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/client/interceptor"
	"sigs.k8s.io/controller-runtime/pkg/config"
	metrics "sigs.k8s.io/controller-runtime/pkg/metrics/server"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/cronexecution"
	"davit.dev/davit/controllers/internal/execution"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/report"
	"davit.dev/davit/internal/names"
)

func newCron(name, schedule string) *v1alpha1.CronExecution {
	return &v1alpha1.CronExecution{
		ObjectMeta: named(name),
		Spec:       v1alpha1.CronExecutionSpec{Schedule: schedule, Template: newExecution("greet", `{"none":null}`).Spec},
	}
}

func executions() ([]v1alpha1.Execution, error) {
	var list v1alpha1.ExecutionList
	err := env.Client.List(ctx, &list, client.InNamespace(namespace))
	return list.Items, err
}

// conclude stands in for a runner.
func conclude(run *v1alpha1.Execution, phase v1alpha1.ExecutionPhase, ago time.Duration) *v1alpha1.Execution {
	GinkgoHelper()
	editStatus(run, func() { run.Status.Phase, run.Status.CompletedAt = phase, new(metav1.NewTime(time.Now().Add(-ago))) })
	return run
}

// scheduler is the part of a manager that creates and deletes a CronExecution's
// runs, with a fake clock and with faults to switch on.
type scheduler struct {
	now atomic.Pointer[time.Time]
	// statusFails makes it unable to write down what it has done.
	statusFails atomic.Bool
	// stale, if set, is what its cache shows of the CronExecution.
	stale atomic.Pointer[v1alpha1.CronExecution]
}

func (s *scheduler) start() (stop func()) {
	GinkgoHelper()
	manager, err := ctrl.NewManager(env.Config, ctrl.Options{
		Scheme: env.Client.Scheme(), Metrics: metrics.Options{BindAddress: "0"},
		Controller: config.Controller{SkipNameValidation: new(true)},
	})
	Expect(err).NotTo(HaveOccurred())
	faulty := owned.NewClient(interceptor.NewClient(env.Client, s.faults(manager.GetCache())), env.Client, time.Now)
	now := func() time.Time { return *s.now.Load() }
	crons := &cronexecution.Reconciler{Client: faulty, Reporter: report.Reporter{Client: faulty, Events: &events.FakeRecorder{}}, Now: now}
	Expect(crons.Register(ctx, manager, ctrl.NewControllerManagedBy(manager))).To(Succeed())
	Expect((&execution.Expiry{Client: faulty, Now: now}).Register(ctx, manager, ctrl.NewControllerManagedBy(manager))).To(Succeed())
	stop = inBackground(manager.Start)
	DeferCleanup(stop)
	return stop
}

func (s *scheduler) faults(cached client.Reader) interceptor.Funcs {
	return interceptor.Funcs{
		Get: func(ctx context.Context, _ client.WithWatch, key client.ObjectKey, into client.Object, _ ...client.GetOption) error {
			if cron, ok := into.(*v1alpha1.CronExecution); ok && s.stale.Load() != nil {
				s.stale.Load().DeepCopyInto(cron)
				return nil
			}
			return cached.Get(ctx, key, into)
		},
		List: func(ctx context.Context, _ client.WithWatch, list client.ObjectList, options ...client.ListOption) error {
			return cached.List(ctx, list, options...)
		},
		SubResourcePatch: func(ctx context.Context, c client.Client, _ string, object client.Object, patch client.Patch,
			_ ...client.SubResourcePatchOption,
		) error {
			if s.statusFails.Load() {
				return errors.New("the connection broke")
			}
			return c.Status().Patch(ctx, object, patch)
		},
	}
}

var _ = Describe("A CronExecution", func() {
	const hour = time.Hour
	var (
		manager *scheduler
		cron    *v1alpha1.CronExecution
		// midnight is the first one in UTC after the CronExecution was created.
		midnight time.Time
	)
	BeforeEach(func() {
		manager, cron = &scheduler{}, newCron("hourly", "0 * * * *")
		manager.now.Store(new(time.Now()))
		midnight = time.Now().Add(hour).Truncate(24 * hour).Add(24 * hour)
		create(script("greet", returning(1)))
	})
	// at sets the clock, and stands in for the timer.
	at := func(offset time.Duration) {
		GinkgoHelper()
		manager.now.Store(new(midnight.Add(offset)))
		edit(cron, func() { cron.Annotations = map[string]string{"poked": time.Now().String()} })
	}
	runAt := func(offset time.Duration) *v1alpha1.Execution {
		return &v1alpha1.Execution{ObjectMeta: named(names.Child(cron.Name, fmt.Sprint(midnight.Add(offset).Unix())))}
	}
	expectOnly := func(offsets ...time.Duration) {
		GinkgoHelper()
		want := []OmegaMatcher{}
		for _, offset := range offsets {
			want = append(want, HaveField("Name", runAt(offset).Name))
		}
		Eventually(executions).Should(ConsistOf(want))
		Consistently(executions, "300ms").Should(ConsistOf(want))
	}

	It("runs by its zone's clock, under the longest name, and takes its runs with it", func() {
		cron.Name, cron.Spec.Schedule, cron.Spec.TimeZone = longestName, "0 9 * * *", "Asia/Kolkata"
		cron.Spec.StartingDeadlineSeconds = new(int32(60))
		create(cron)
		manager.start()
		due := 3*hour + 30*time.Minute
		at(due - time.Second)
		Eventually(latest(cron)).Should(HaveField("Status.NextScheduleTime", Equal(new(metav1.NewTime(midnight.Add(due).Local())))))
		expectOnly()
		at(due)
		expectOnly(due)
		Expect(await(runAt(due)).Spec.Input.Raw).To(MatchJSON(`{"none":null}`))
		Eventually(latest(cron)).Should(HaveField("Status.Active", int32(1)))
		remove(cron)
		expectOnly()
	})

	It("runs once after a year of downtime, and not at all past its deadline", func() {
		create(cron)
		const year = 365 * 24 * hour
		at(year + 5*time.Minute)
		manager.start()
		expectOnly(year)
		edit(cron, func() { cron.Spec.StartingDeadlineSeconds = new(int32(60)) })
		at(2*year + 5*time.Minute)
		expectOnly(year)
		at(2*year + hour + 59*time.Second)
		expectOnly(year, 2*year+hour)
	})

	It("does not run twice when a manager stops before it has written the run down", func() {
		cron.Spec.SuccessfulExecutionsHistoryLimit, cron.Spec.Template.TTLSecondsAfterFinished = new(int32(0)), new(int32(0))
		create(cron)
		at(0)
		manager.statusFails.Store(true)
		stop := manager.start()
		first := conclude(runAt(0), v1alpha1.ExecutionCompleted, hour)
		Consistently(latest(runAt(0))).Should(HaveField("UID", first.UID))
		stop()

		manager.statusFails.Store(false)
		manager.start()
		expectOnly()
		Expect(await(cron).Status.LastScheduleTime.Time).To(BeTemporally("==", midnight))
		Expect(cron.Status.LastSuccessfulTime).To(Equal(first.Status.CompletedAt))
	})

	It("does not run twice when a second manager's cache is behind and the history is pruned", func() {
		cron.Spec.SuccessfulExecutionsHistoryLimit = new(int32(0))
		create(cron)
		at(0)
		successor := &scheduler{}
		successor.now.Store(&midnight)
		successor.stale.Store(cron.DeepCopy())
		manager.start()
		conclude(runAt(0), v1alpha1.ExecutionCompleted, 0)
		expectOnly()

		successor.start()
		Consistently(executions, "1s").Should(BeEmpty())
	})

	It("keeps the newest of each outcome, and every run that has not finished", func() {
		cron.Spec.SuccessfulExecutionsHistoryLimit = new(int32(2))
		create(cron)
		at(0)
		manager.start()
		for n, phase := range []v1alpha1.ExecutionPhase{"Running", "Failed", "Completed", "Completed", "Failed", "Completed"} {
			at(time.Duration(n) * hour)
			conclude(runAt(time.Duration(n)*hour), phase, 0)
		}
		expectOnly(0, 3*hour, 4*hour, 5*hour)
	})

	It("holds a run back under Forbid, cancels the last under Replace, and starts none while suspended", func() {
		cron.Spec.ConcurrencyPolicy = v1alpha1.ConcurrencyForbid
		create(cron)
		at(0)
		manager.start()
		await(runAt(0))
		at(hour)
		expectOnly(0)
		conclude(runAt(0), v1alpha1.ExecutionCompleted, 0)
		expectOnly(0, hour)

		edit(cron, func() { cron.Spec.ConcurrencyPolicy = v1alpha1.ConcurrencyReplace })
		at(2 * hour)
		expectOnly(0, 2*hour)

		edit(cron, func() { cron.Spec.Suspend = true })
		at(5 * hour)
		Expect(reach(cron, v1alpha1.ReasonSuspended).Status.NextScheduleTime).To(BeNil())
		expectOnly(0, 2*hour)
	})

	DescribeTable("counts from its edit", func(change func()) {
		cron.Spec.Schedule = "0 9 * * *"
		create(cron)
		manager.start()
		reach(cron, v1alpha1.ReasonScheduled)
		// With runs suspended, the gap grows long enough to hold a time of any schedule.
		edit(cron, func() { cron.Spec.Suspend = true })
		reach(cron, v1alpha1.ReasonSuspended)
		editStatus(cron, func() { cron.Status.LastScheduleTime = new(metav1.NewTime(time.Now().Add(-48 * hour))) })
		edit(cron, func() { change(); cron.Spec.Suspend = false })
		reach(cron, v1alpha1.ReasonScheduled)
		expectOnly()

		due := cron.Status.NextScheduleTime.Sub(midnight)
		at(due)
		expectOnly(due)
	},
		Entry("of the schedule", func() { cron.Spec.Schedule = "49 1 * * *" }),
		Entry("of the zone", func() { cron.Spec.TimeZone = "Asia/Tokyo" }),
	)

	It("makes up for a time that passed after an edit, while no manager ran", func() {
		cron.Spec.Schedule = "0 0 29 2 *"
		create(cron)
		stop := manager.start()
		reach(cron, v1alpha1.ReasonScheduled)
		stop()
		edit(cron, func() { cron.Spec.Schedule = "30 0 * * *" })
		at(hour)
		manager.start()
		expectOnly(30 * time.Minute)
	})

	It("is not stopped by an Execution that claims a time to come", func() {
		create(cron)
		forged := newExecution("greet", "{}")
		forged.OwnerReferences = []metav1.OwnerReference{owned.ControlledBy("CronExecution", cron)}
		forged.Annotations = map[string]string{names.AnnotationScheduledAt: "9999-01-01T00:00:00Z"}
		create(forged)
		at(0)
		manager.start()
		await(runAt(0))
	})

	It("says what stands in its way", func() {
		theirs := runAt(0)
		theirs.Spec = cron.Spec.Template
		create(theirs)
		cron.Spec.Template.FunctionRef.Name = "later"
		create(cron)
		at(0)
		manager.start()
		reach(cron, v1alpha1.ReasonNameConflict, theirs.Name)
		at(hour)
		reach(cron, v1alpha1.ReasonFunctionNotReady, "Function later does not exist")
		create(script("later", returning(1)))
		reach(cron, v1alpha1.ReasonScheduled)
		edit(cron, func() { cron.Spec.Schedule = "0 25 * * *" })
		reach(cron, v1alpha1.ReasonInvalidSpec, "above maximum (23)")
		Expect(await(runAt(0)).ResourceVersion).To(Equal(theirs.ResourceVersion))
	})
})
