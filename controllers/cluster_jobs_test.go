package controllers_test

import (
	"encoding/json"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/sandbox/guest"
)

func jobs() ([]batchv1.Job, error) {
	var list batchv1.JobList
	err := env.Client.List(ctx, &list, client.InNamespace(namespace))
	return list.Items, err
}

// nextJob waits until the only Job is another than the previous one, which may be nil.
func nextJob(previous *batchv1.Job) *batchv1.Job {
	GinkgoHelper()
	var job batchv1.Job
	Eventually(func(g Gomega) {
		found, err := jobs()
		g.Expect(found, err).To(HaveLen(1))
		job = found[0]
		g.Expect(previous == nil || job.UID != previous.UID).To(BeTrue())
	}).Should(Succeed())
	return &job
}

// recordMeta returns the metadata under which a Job is told to publish.
func recordMeta(job *batchv1.Job) (meta metav1.ObjectMeta) {
	GinkgoHelper()
	steps := job.Spec.Template.Spec.Containers
	args := steps[len(steps)-1].Args
	Expect(json.Unmarshal([]byte(args[len(args)-1]), &meta)).To(Succeed())
	return meta
}

func publish(job *batchv1.Job, module string) *corev1.ConfigMap {
	GinkgoHelper()
	record, err := artifact.NewConfigMap(recordMeta(job), guest.ABIHandle, []byte(module))
	Expect(err).NotTo(HaveOccurred())
	return create(record)
}

// finish ends a Job, long enough ago for a retry to be due.
func finish(job *batchv1.Job, outcome batchv1.JobConditionType) {
	GinkgoHelper()
	editStatus(job, func() {
		then := metav1.NewTime(time.Now().Add(-time.Minute))
		job.Status.StartTime = &then
		interim := batchv1.JobFailureTarget
		if outcome == batchv1.JobComplete {
			interim, job.Status.CompletionTime = batchv1.JobSuccessCriteriaMet, &then
		}
		for _, kind := range []batchv1.JobConditionType{interim, outcome} {
			job.Status.Conditions = append(job.Status.Conditions,
				batchv1.JobCondition{Type: kind, Status: corev1.ConditionTrue, LastTransitionTime: then})
		}
	})
}

func describeJobs() {
	var (
		function *v1alpha1.Function
		job      *batchv1.Job
	)
	Context("a build Job", func() {
		BeforeEach(func() {
			function = reach(create(newFunction("add", v1alpha1.LanguageAssemblyScript, "first")), v1alpha1.ReasonCompiling)
			job = nextJob(nil)
		})

		It("gives the compiler its source and no token", func() {
			pod := podOf("build", job.Spec.Template)
			Expect(pod.Spec.AutomountServiceAccountToken).To(HaveValue(BeFalse()))
			Expect(pod.Spec.Containers[0].Image).To(Equal(clusterOptions.BuilderImage))
			Expect(pod.Spec.Containers[0].VolumeMounts).To(ConsistOf(HaveField("Name", "workspace"), HaveField("Name", "source")))
			source := await(&corev1.ConfigMap{ObjectMeta: named(pod.Spec.Volumes[1].ConfigMap.Name)})
			Expect(source.BinaryData).To(HaveKeyWithValue("main.ts", []byte("first")))
			Expect(may(pod.Spec.ServiceAccountName, "create", "configmaps", "")).To(BeTrue())
			Expect(may(pod.Spec.ServiceAccountName, "get", "configmaps", "")).To(BeFalse())
		})

		It("lands its artifact, and runs again if that is deleted", func() {
			record := publish(job, "module")
			rollOut()
			Expect(serving(function).Status.Artifact.Digest).To(Equal(artifact.Digest([]byte("module"))))
			finish(job, batchv1.JobComplete)
			Eventually(configMaps).Should(HaveLen(1))

			remove(record)
			again := nextJob(job)
			Expect(reach(function, v1alpha1.ReasonCompiling).Status.Artifact).To(BeNil())

			By("taking nothing but the same code in its place")
			expectGone(publish(again, "forged"))
			publish(again, "module")
			Expect(serving(function).Status.Artifact.Digest).To(Equal(artifact.Digest([]byte("module"))))
		})

		It("is superseded by an edit, and its late result never lands", func() {
			edit(function, func() { function.Spec.Source = "second" })
			second := nextJob(job)
			expectGone(publish(job, "stale"))
			Expect(reach(function, v1alpha1.ReasonCompiling).Status.Artifact).To(BeNil())

			publish(second, "fresh")
			Eventually(latest(function)).Should(HaveField("Status.Phase", v1alpha1.FunctionReady))
			Expect(function.Status.Artifact.Digest).To(Equal(artifact.Digest([]byte("fresh"))))
		})

		It("is not retried after a compile error", func() {
			create(artifact.NewFailureConfigMap(recordMeta(job), guest.BuildErrorf("no such type")))
			finish(job, batchv1.JobComplete)
			reach(function, v1alpha1.ReasonCompileError, "no such type")
			Consistently(jobs).Should(ConsistOf(HaveField("UID", job.UID)))
		})

		It("says what holds it up, and is retried when it breaks", func() {
			pod := podOf("build", job.Spec.Template)
			editStatus(pod, func() {
				pod.Status.ContainerStatuses = []corev1.ContainerStatus{{Name: "compile", State: corev1.ContainerState{
					Waiting: &corev1.ContainerStateWaiting{Reason: "ImagePullBackOff", Message: "no such image"},
				}}}
			})
			reach(function, v1alpha1.ReasonBuildPending, "ImagePullBackOff: no such image")

			finish(job, batchv1.JobFailed)
			nextJob(job)
			Expect(reach(function, v1alpha1.ReasonBuildFailed, "is being tried again", "no such image").Status.CompileError).To(BeEmpty())
		})

		It("is retried as soon as one of its steps dies", func() {
			pod := podOf("build", job.Spec.Template)
			editStatus(pod, func() {
				pod.Status.ContainerStatuses = []corev1.ContainerStatus{{Name: "compile", State: corev1.ContainerState{
					Terminated: &corev1.ContainerStateTerminated{ExitCode: 137, Reason: "OOMKilled"},
				}}}
			})
			nextJob(job)
			reach(function, v1alpha1.ReasonBuildFailed, "is being tried again", "OOMKilled")
		})

		It("goes with its Function, as do the Executions that waited for it", func() {
			account := named(job.Spec.Template.Spec.ServiceAccountName)
			explained := reach(create(newExecution("add", "{}")), v1alpha1.ReasonFunctionNotReady, "is not Ready (Compiling)")
			publisher := await(&corev1.ServiceAccount{ObjectMeta: account})
			labels := publisher.Labels
			remove(function)
			expectGone(job, explained, publisher, &corev1.ServiceAccount{ObjectMeta: named(names.Runner)})
			Eventually(configMaps).Should(BeEmpty())

			By("also removing what a last reconcile makes too late")
			late := &corev1.ServiceAccount{ObjectMeta: account}
			late.Labels = labels
			expectGone(create(late))
		})
	})
}
