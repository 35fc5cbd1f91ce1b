package main

import (
	"context"
	"fmt"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/kubernetes/scheme"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/client/config"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/testguest"
)

// settle lets the kubelet finish with one pod before the next is timed.
const settle = 3 * time.Second

// measureBuildJobs needs a cluster with Davit installed.
func measureBuildJobs(ctx context.Context) {
	check(v1alpha1.AddToScheme(scheme.Scheme))
	s := space{ctx: ctx, client: must(client.NewWithWatch(must(config.GetConfig()), client.Options{}))}
	namespace := &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{GenerateName: "davit-bench-"}}
	s.create(namespace)
	defer func() { _ = s.client.Delete(context.WithoutCancel(ctx), namespace) }()
	s.name = namespace.Name

	version := 0
	fresh := func() string {
		time.Sleep(settle)
		version++
		return fmt.Sprintf("%s\nexport const version = %d;\n", testguest.Add, version)
	}
	function := s.function("add", v1alpha1.LanguageAssemblyScript, fresh())
	s.deploy(function.DeepCopy())
	var jobs batchv1.JobList
	check(s.client.List(ctx, &jobs, client.InNamespace(s.name)))
	image := jobs.Items[0].Spec.Template.Spec.Containers[0].Image

	var previous string
	alternate(
		func() float64 {
			previous = function.Spec.Source
			return s.edit(function, fresh())
		},
		func() float64 { return s.bareJob(image, fresh(), fmt.Sprint("bare-", version)) },
	).report("Apply to Ready, AssemblyScript with json-as", "a bare asc Job", seconds, itself)

	time.Sleep(settle)
	report("Apply to Ready, the same source in a new Function", seconds, repeat(*rounds, func(i int) float64 {
		return s.deploy(s.function(fmt.Sprint("copy-", i), v1alpha1.LanguageAssemblyScript, function.Spec.Source))
	})...)
	report("Apply to Ready, a revert", seconds, repeat(*rounds, func(int) float64 {
		source := previous
		previous = function.Spec.Source
		return s.edit(function, source)
	})...)
}

// bareJob returns how long a Job that only runs asc takes to reach Complete.
func (s space) bareJob(image, source, name string) float64 {
	s.create(&corev1.ConfigMap{ObjectMeta: s.meta(name), Data: map[string]string{"main.ts": source}})
	job := &batchv1.Job{ObjectMeta: s.meta(name), Spec: batchv1.JobSpec{Template: corev1.PodTemplateSpec{Spec: corev1.PodSpec{
		RestartPolicy: corev1.RestartPolicyNever,
		Containers: []corev1.Container{{
			Name: "asc", Image: image, WorkingDir: "/opt/davit/toolchain",
			Command: []string{
				"node", "node_modules/assemblyscript/bin/asc.js", "source/main.ts", "--outFile", "/dev/shm/main.wasm",
				"--optimize", "--exportRuntime", "--transform", "json-as/transform",
			},
			VolumeMounts: []corev1.VolumeMount{{Name: "source", MountPath: "/opt/davit/toolchain/source"}},
		}},
		Volumes: []corev1.Volume{{Name: "source", VolumeSource: corev1.VolumeSource{
			ConfigMap: &corev1.ConfigMapVolumeSource{LocalObjectReference: corev1.LocalObjectReference{Name: name}},
		}}},
	}}}}
	changes := s.watch(&batchv1.JobList{}, client.MatchingFields{"metadata.name": name})
	defer changes.Stop()
	return timed(func() {
		s.create(job)
		await(changes, 1, func(job *batchv1.Job) bool {
			if job.Status.Failed > 0 {
				check(fmt.Errorf("the Job %s failed", name))
			}
			return job.Status.CompletionTime != nil
		})
	})
}
