package controllers_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"

	"davit.dev/davit/api/v1alpha1"
)

func describePods() {
	Context("the pods of runners and builds", func() {
		bothPods := func() []corev1.PodSpec {
			return []corev1.PodSpec{jobOf(create(compiled("add", "code"))).Spec.Template.Spec, runnerDeployment().Spec.Template.Spec}
		}

		It("leave their user and group to the platform", func() {
			for _, pod := range bothPods() {
				Expect(*pod.SecurityContext).To(Equal(corev1.PodSecurityContext{
					RunAsNonRoot: new(true), SeccompProfile: &corev1.SeccompProfile{Type: corev1.SeccompProfileTypeRuntimeDefault},
				}))
				Expect(pod.Containers).To(HaveEach(HaveField("SecurityContext", And(HaveField("RunAsUser", BeNil()), HaveField("RunAsGroup", BeNil())))))
			}
		})

		It("run on Linux, whatever else their Tenant selects", func() {
			tenant := newTenant()
			tenant.Spec.Runner.NodeSelector = map[string]string{"pool": "guests"}
			reach(create(tenant), v1alpha1.ReasonValid)
			Expect(bothPods()).To(HaveEach(And(
				HaveField("NodeSelector", map[string]string{"pool": "guests", corev1.LabelOSStable: "linux"}),
				HaveField("OS.Name", corev1.Linux))))
		})

		It("say why an injected init container holds them up", func() {
			build, greet := create(compiled("add", "code")), create(script("greet", returning(1)))
			for name, template := range map[string]corev1.PodTemplateSpec{"build": jobOf(build).Spec.Template, "runner": runnerDeployment().Spec.Template} {
				pod := podOf(name, template)
				editStatus(pod, func() {
					pod.Status = fromYAML[corev1.PodStatus](`
initContainerStatuses: [{name: agent, state: {waiting: {reason: ImagePullBackOff, message: no such image}}}]
containerStatuses: [{name: ` + pod.Spec.Containers[0].Name + `, state: {waiting: {reason: PodInitializing}}}]`)
				})
			}
			reach(build, v1alpha1.ReasonBuildPending, "init container agent", "ImagePullBackOff: no such image")
			reach(greet, v1alpha1.ReasonRunnerNotReady, "init container agent", "ImagePullBackOff: no such image")
		})

		It("hold no build slot for an injected sidecar that never ends", func() {
			function := create(compiled("add", "code"))
			job := jobOf(function)
			pod := podOf("build", job.Spec.Template)
			publish(job, "module")
			reach(function, v1alpha1.ReasonRunnerNotReady)
			editStatus(pod, func() {
				pod.Status = fromYAML[corev1.PodStatus](`containerStatuses:
- {name: compile, state: {terminated: {exitCode: 0}}}
- {name: publish, state: {terminated: {exitCode: 0}}}
- {name: proxy, state: {running: {}}}`)
			})
			expectGone(job)
			Consistently(jobs).Should(BeEmpty())
		})
	})
}
