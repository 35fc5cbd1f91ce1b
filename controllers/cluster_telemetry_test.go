package controllers_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"

	"davit.dev/davit/api/v1alpha1"
)

var _ = It("A manager in a new pod rolls no runner, though its traces name that pod", func() {
	GinkgoT().Setenv("OTEL_EXPORTER_OTLP_ENDPOINT", "http://127.0.0.1:4318")
	templateUnder := func(pod string) corev1.PodTemplateSpec {
		GinkgoT().Setenv("OTEL_RESOURCE_ATTRIBUTES", "region=north,k8s.pod.name="+pod)
		defer startManager(env.Config, clusterOptions)()
		// The Tenant's status is written once its runner is up to date.
		tenant := newTenant()
		create(script(pod, returning(1)))
		defer remove(reach(create(tenant), v1alpha1.ReasonRunnerNotReady))
		return runnerDeployment().Spec.Template
	}
	first := templateUnder("manager-a")
	Expect(templateUnder("manager-b")).To(Equal(first))
	Expect(first.Spec.Containers[0].Env).To(ContainElement(corev1.EnvVar{Name: "OTEL_RESOURCE_ATTRIBUTES", Value: "region=north"}))
})
