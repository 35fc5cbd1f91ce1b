// Package pods holds what runner pods and build pods have in common.
package pods

import (
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	"k8s.io/apimachinery/pkg/labels"

	"davit.dev/davit/api/v1alpha1"
)

// Images says what Davit's pods run.
type Images struct {
	// Davit holds the program, and Toolchain adds the AssemblyScript compiler.
	Davit, Toolchain string
	PullPolicy       corev1.PullPolicy
	PullSecrets      []string
}

// Restricted completes a pod so that it can pull the images, runs where its
// Tenant says, and meets the restricted Pod Security level with a read-only root.
// It names no user or group: the images have one, and OpenShift assigns its own.
func (i Images) Restricted(pod corev1.PodSpec, placement v1alpha1.RunnerSpec) corev1.PodSpec {
	pod.OS = &corev1.PodOS{Name: corev1.Linux}
	// The scheduler pays no heed to the field above.
	pod.NodeSelector = labels.Merge(placement.NodeSelector, labels.Set{corev1.LabelOSStable: string(corev1.Linux)})
	pod.Tolerations = placement.Tolerations
	if placement.RuntimeClassName != "" {
		pod.RuntimeClassName = &placement.RuntimeClassName
	}
	pod.EnableServiceLinks = new(false)
	pod.SecurityContext = &corev1.PodSecurityContext{
		RunAsNonRoot:   new(true),
		SeccompProfile: &corev1.SeccompProfile{Type: corev1.SeccompProfileTypeRuntimeDefault},
	}
	for _, name := range i.PullSecrets {
		pod.ImagePullSecrets = append(pod.ImagePullSecrets, corev1.LocalObjectReference{Name: name})
	}
	for n := range pod.Containers {
		container := &pod.Containers[n]
		container.ImagePullPolicy = i.PullPolicy
		container.TerminationMessagePolicy = corev1.TerminationMessageFallbackToLogsOnError
		container.SecurityContext = &corev1.SecurityContext{
			AllowPrivilegeEscalation: new(false),
			ReadOnlyRootFilesystem:   new(true),
			Capabilities:             &corev1.Capabilities{Drop: []corev1.Capability{"ALL"}},
		}
	}
	return pod
}

// Resources returns requests and a memory limit. There is no CPU limit, which
// would slow work down on an idle node.
func Resources(cpu, memory, memoryLimit string) corev1.ResourceRequirements {
	return corev1.ResourceRequirements{
		Requests: corev1.ResourceList{
			corev1.ResourceCPU:    resource.MustParse(cpu),
			corev1.ResourceMemory: resource.MustParse(memory),
		},
		Limits: corev1.ResourceList{corev1.ResourceMemory: resource.MustParse(memoryLimit)},
	}
}
