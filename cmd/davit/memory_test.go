package main

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
)

// peak returns the most memory that the process has had resident, in MB.
func (m manager) peak() float64 {
	GinkgoHelper()
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", m.Command.Process.Pid))
	Expect(err).NotTo(HaveOccurred())
	kibibytes, err := strconv.ParseFloat(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]), 64)
	Expect(err).NotTo(HaveOccurred())
	return kibibytes * 1024 / 1e6
}

// unrelated returns a ConfigMap or a Secret of 500 KB. Most are as kubectl
// apply leaves the largest that it can: half data, and half its copy.
func unrelated(namespace string, i int) client.Object {
	meta, data := metav1.ObjectMeta{Namespace: namespace, Name: fmt.Sprint("unrelated-", i)}, strings.Repeat("x", 500_000)
	if i%5 != 0 {
		data = data[:len(data)/2]
		meta.Annotations = map[string]string{corev1.LastAppliedConfigAnnotation: data}
	}
	if i%2 == 0 {
		return &corev1.Secret{ObjectMeta: meta, StringData: map[string]string{"bulk": data}}
	}
	return &corev1.ConfigMap{ObjectMeta: meta, Data: map[string]string{"bulk": data}}
}

func describeMemory(s *site) {
	It("400 unrelated ConfigMaps and Secrets of 500 KB add under 20 MB to a manager", func(ctx context.Context) {
		images := []string{"--runner-image", "davit", "--builder-image", "davit-builder"}
		// A manager that builds from a new ConfigMap has heard of all earlier ones.
		catchUp := func(name string) {
			s.apply("Function", name, `{language: javascript, sourceFrom: {configMapKeyRef: {name: `+name+`, key: main.js}}}`)
			s.await("function/"+name, "{.status.conditions[*].reason}", ContainSubstring("SourceUnavailable"))
			s.kubectl("", "create", "configmap", name, "--from-literal", "main.js=export default () => 1")
			s.await("function/"+name, "{.status.phase}", Equal("Ready"))
		}
		early := startManager(images...)
		catchUp("before")
		baseline := early.peak()

		for i := range 400 {
			Expect(s.Client.Create(ctx, unrelated(s.namespace, i))).To(Succeed())
		}
		catchUp("after")
		arriving := early.peak() - baseline
		stop(early.Session)

		restart := func(streaming string) float64 {
			GinkgoT().Setenv("KUBE_FEATURE_WatchListClient", streaming)
			late := startManager(images...)
			defer stop(late.Session)
			catchUp("streaming-" + streaming)
			return late.peak() - baseline
		}
		added := []float64{arriving, restart("true"), restart("false")}

		AddReportEntry("peak MB", fmt.Sprintf("%.1f; added as they arrive, streamed at the start, listed at the start: %.1f", baseline, added))
		Expect(added).To(HaveEach(BeNumerically("<", 20)))
	})
}
