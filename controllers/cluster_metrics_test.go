package controllers_test

import (
	"context"
	"fmt"
	"os"
	"strings"
	"sync"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/labels"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	ctrlmetrics "sigs.k8s.io/controller-runtime/pkg/metrics"
	"sigs.k8s.io/yaml"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/metrics"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/names"
)

type serviceMonitor struct {
	Spec struct {
		Selector  struct{ MatchLabels labels.Set }
		Endpoints []struct{ Port string }
	}
}

// readManifest reads the document with that index from a file under config.
func readManifest[T any](file string, index int) (manifest T) {
	GinkgoHelper()
	text, err := os.ReadFile("../config/" + file)
	Expect(err).NotTo(HaveOccurred())
	Expect(yaml.Unmarshal([]byte(strings.Split(string(text), "\n---\n")[index]), &manifest)).To(Succeed())
	return manifest
}

// expectScraped follows a monitor through a Service to the flag that opens the port.
func expectScraped(monitor serviceMonitor, service corev1.Service, pod corev1.PodTemplateSpec) {
	GinkgoHelper()
	Expect(monitor.Spec.Selector.MatchLabels).NotTo(BeEmpty())
	Expect(monitor.Spec.Selector.MatchLabels.AsSelector().Matches(labels.Set(service.Labels))).To(BeTrue())
	Expect(labels.SelectorFromSet(service.Spec.Selector).Matches(labels.Set(pod.Labels))).To(BeTrue())
	var served corev1.ServicePort
	Expect(service.Spec.Ports).To(ContainElement(HaveField("Name", monitor.Spec.Endpoints[0].Port), &served))
	var opened corev1.ContainerPort
	Expect(pod.Spec.Containers[0].Ports).To(ContainElement(HaveField("Name", served.TargetPort.StrVal), &opened))
	Expect(pod.Spec.Containers[0].Args).To(ContainElement(HaveSuffix("--metrics-bind-address=:%d", opened.ContainerPort)))
}

func describeMonitors() {
	It("leads the ServiceMonitors to the metrics of the manager and of a runner", func() {
		expectScraped(readManifest[serviceMonitor]("prometheus/monitors.yaml", 0),
			readManifest[corev1.Service]("prometheus/service.yaml", 0), readManifest[appsv1.Deployment]("manager/manager.yaml", 0).Spec.Template)

		create(script("greet", returning(1)))
		expectScraped(readManifest[serviceMonitor]("prometheus/monitors.yaml", 1),
			*await(&corev1.Service{ObjectMeta: named(names.Runner)}), runnerDeployment().Spec.Template)
	})
}

// measured returns the sum of a metric's counters and gauges that have the label's value.
func measured(name, labelValue string) func() float64 {
	return func() (sum float64) {
		families, err := ctrlmetrics.Registry.Gather()
		Expect(err).NotTo(HaveOccurred())
		for _, family := range families {
			for _, metric := range family.Metric {
				for _, label := range metric.Label {
					if family.GetName() == name && label.GetValue() == labelValue {
						sum += metric.GetCounter().GetValue() + metric.GetGauge().GetValue()
					}
				}
			}
		}
		return sum
	}
}

var _ = It("counts each retry and outcome of a build once", func() {
	running, cancel := context.WithCancel(ctx)
	var watching sync.WaitGroup
	defer watching.Wait()
	defer cancel()
	functions, err := cache.New(env.Config, cache.Options{Scheme: env.Client.Scheme(), DefaultNamespaces: map[string]cache.Config{namespace: {}}})
	Expect(err).NotTo(HaveOccurred())
	for _, start := range []func(context.Context) error{functions.Start, metrics.Watcher{Cache: functions}.Start} {
		watching.Go(func() {
			defer GinkgoRecover()
			Expect(start(running)).To(Succeed())
		})
	}
	retried, succeeded := measured("davit_builds_total", "Retried"), measured("davit_builds_total", "Succeeded")
	earlierRetries, earlierSuccesses := retried(), succeeded()

	function := create(script("greet", returning(1)))
	Eventually(measured("davit_functions", "Pending")).Should(Equal(1.0))
	for i, step := range []struct {
		phase  v1alpha1.FunctionPhase
		reason string
	}{
		{"Pending", "BuildFailed"}, {"Pending", "BuildFailed"}, {"Compiling", "Compiling"}, {"Pending", "BuildFailed"},
		{"Ready", "RunnerNotReady"}, {"Ready", "Serving"},
	} {
		function.Status.Phase = step.phase
		conditions.Set(&function.Status.CommonStatus, 1, conditions.Reconciling(step.reason, fmt.Sprint("step ", i)))
		Expect(env.Client.Status().Update(ctx, function)).To(Succeed())
	}
	Eventually(measured("davit_functions", "Ready")).Should(Equal(1.0))
	Expect(env.Client.Delete(ctx, function)).To(Succeed())
	Eventually(measured("davit_functions", "Ready")).Should(BeZero())
	Expect([]float64{retried() - earlierRetries, succeeded() - earlierSuccesses}).To(Equal([]float64{2, 1}))
})
