package builds

import (
	"encoding/json"
	"path"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	rbacv1 "k8s.io/api/rbac/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/pods"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/names"
)

const (
	publisherName = "davit-builder"

	compileStep, publishStep = "compile", "publish"

	resourcesField = "builds.resources"

	annotationPlacement = "davit.dev/placement-hash"

	sourceFile    = "main.ts"
	sourcePath    = "/source"
	workspacePath = "/workspace"
	secretsPath   = "/secrets"
	tokenPath     = "/var/run/secrets/kubernetes.io/serviceaccount"

	jobDeadlineSeconds = 600
	// A finished Job stays for a while, for those who want its logs.
	jobTTLSeconds = 600
)

// publisher returns the identity of a Job's second step, which may create a
// ConfigMap but neither read nor change one.
func publisher(namespace string) []client.Object {
	return owned.Identity(
		sharedMeta(namespace),
		[]rbacv1.PolicyRule{{APIGroups: []string{corev1.GroupName}, Resources: []string{"configmaps"}, Verbs: []string{"create"}}},
	)
}

// networkPolicy lets a build pod pull and publish, and lets nothing in.
func networkPolicy(namespace string, tenant v1alpha1.TenantSpec) *networkingv1.NetworkPolicy {
	policy := pods.Policy(sharedMeta(namespace))
	policy.Spec.Egress = append(policy.Spec.Egress, pods.Registries(tenant)...)
	policy.Spec.PolicyTypes = append(policy.Spec.PolicyTypes, networkingv1.PolicyTypeIngress)
	return policy
}

// sharedMeta names what all builds of a namespace share.
func sharedMeta(namespace string) metav1.ObjectMeta {
	return metav1.ObjectMeta{Name: publisherName, Namespace: namespace, Labels: owned.Labels(names.ComponentBuild)}
}

func sourceName(build string) string { return build + "-source" }

// sourceConfigMap is the Job's own copy of the source, which a later edit cannot change.
func sourceConfigMap(build Build) *corev1.ConfigMap {
	return &corev1.ConfigMap{
		ObjectMeta: build.objectMeta(sourceName(build.Name), names.ComponentBuild),
		Immutable:  new(true),
		BinaryData: map[string][]byte{sourceFile: build.Source.Code},
	}
}

// job returns the Job of a build. An error is a *pods.MisfitError.
func job(build Build, bounds pods.Bounds, images pods.Images) (*batchv1.Job, error) {
	resources, err := sizes(build, bounds)
	if err != nil {
		return nil, err
	}
	pod := corev1.PodSpec{
		RestartPolicy:                 corev1.RestartPolicyNever,
		ServiceAccountName:            publisherName,
		AutomountServiceAccountToken:  new(false),
		TerminationGracePeriodSeconds: new(int64(1)),
	}
	publish := corev1.Container{Name: publishStep, Image: images.Davit, Args: []string{"build", "publish"}}
	if !build.pulls() {
		workspace := mount(&pod, "workspace", workspacePath, corev1.VolumeSource{
			EmptyDir: &corev1.EmptyDirVolumeSource{SizeLimit: new(resource.MustParse("128Mi"))},
		})
		source := mount(&pod, "source", sourcePath, corev1.VolumeSource{ConfigMap: &corev1.ConfigMapVolumeSource{
			LocalObjectReference: corev1.LocalObjectReference{Name: sourceName(build.Name)},
		}})
		pod.Containers = []corev1.Container{{
			Name:         compileStep,
			Image:        images.Toolchain,
			Args:         []string{"build", "compile", "--source", path.Join(sourcePath, sourceFile), "--workspace", workspacePath},
			VolumeMounts: []corev1.VolumeMount{workspace, source},
		}}
		publish.Args = append(publish.Args, "--workspace", workspacePath)
		publish.VolumeMounts = append(publish.VolumeMounts, workspace)
	}
	publish.VolumeMounts = append(publish.VolumeMounts, mount(&pod, "token", tokenPath, corev1.VolumeSource{Projected: token()}))
	connect(&pod, &publish, "pull", build.From)
	connect(&pod, &publish, "store", build.To)
	record, _ := json.Marshal(build.recordMeta()) // Metadata always encodes.
	publish.Args = append(publish.Args, "--metadata", string(record))
	pod.Containers = append(pod.Containers, publish)
	for i := range pod.Containers {
		pod.Containers[i].Resources = resources[i]
	}
	pod = images.Restricted(pod, build.tenant.Runner)
	meta := build.objectMeta(build.Name, names.ComponentBuild)
	meta.Annotations = map[string]string{annotationPlacement: placement(pod)}
	return &batchv1.Job{
		ObjectMeta: meta,
		Spec: batchv1.JobSpec{
			BackoffLimit:            new(int32(0)), // The manager retries, and says why.
			ActiveDeadlineSeconds:   new(int64(jobDeadlineSeconds)),
			TTLSecondsAfterFinished: new(int32(jobTTLSeconds)),
			Template:                corev1.PodTemplateSpec{ObjectMeta: withoutMesh(meta), Spec: pod},
		},
	}, nil
}

// sizes returns the resources of a build's steps, in their order. An error is a *pods.MisfitError.
func sizes(build Build, bounds pods.Bounds) ([]corev1.ResourceRequirements, error) {
	// The limits leave a step room to be quick, but not a whole node.
	step := func(cpu, memory string, weight, leastMemory int64) pods.Size {
		defaults := pods.Resources(cpu, memory, "1Gi")
		defaults.Limits[corev1.ResourceCPU] = resource.MustParse("2")
		return pods.Size{Defaults: defaults, Weight: weight, LeastMemory: leastMemory}
	}
	steps := []pods.Size{step("100m", "256Mi", 3, 384<<20), step("10m", "64Mi", 1, 128<<20)}
	if build.pulls() {
		steps = steps[1:]
	}
	return bounds.Fit(pods.Sizing{
		Containers: steps, Settings: build.tenant.Builds.Resources, Field: resourcesField, Runners: *build.tenant.Runner.Replicas,
	})
}

// placement fingerprints where a pod runs, and how much room it takes.
func placement(pod corev1.PodSpec) string {
	facts := []any{pod.NodeSelector, pod.Tolerations, pod.RuntimeClassName}
	for _, step := range pod.Containers {
		facts = append(facts, step.Resources)
	}
	return owned.Hash(facts)
}

// isMisplaced reports whether the Tenant or the namespace's bounds have changed since a Job
// was made. One that fits no node or no LimitRange would otherwise wait out its deadline.
func isMisplaced(existing, wanted *batchv1.Job) bool {
	return existing.Annotations[annotationPlacement] != wanted.Annotations[annotationPlacement]
}

// mount adds a volume to a pod, and returns it for a container.
func mount(pod *corev1.PodSpec, name, folder string, source corev1.VolumeSource) corev1.VolumeMount {
	pod.Volumes = append(pod.Volumes, corev1.Volume{Name: name, VolumeSource: source})
	return corev1.VolumeMount{Name: name, MountPath: folder, ReadOnly: source.EmptyDir == nil}
}

// connect passes a Location to a step as a flag, with only those keys of its Secret that are for registries.
func connect(pod *corev1.PodSpec, step *corev1.Container, flag string, location Location) {
	if location.Reference == "" {
		return
	}
	step.Args = append(step.Args, "--"+flag+"="+location.Reference)
	if location.Secret == "" {
		return
	}
	var items []corev1.KeyToPath
	for _, key := range artifact.SecretKeys() {
		items = append(items, corev1.KeyToPath{Key: key, Path: key})
	}
	secret := mount(pod, flag+"-secret", path.Join(secretsPath, flag), corev1.VolumeSource{Secret: &corev1.SecretVolumeSource{
		SecretName: location.Secret, Items: items, Optional: new(true),
	}})
	step.Args = append(step.Args, "--"+flag+"-secret="+secret.MountPath)
	step.VolumeMounts = append(step.VolumeMounts, secret)
}

// withoutMesh returns pod metadata that keeps out sidecars, with which a Job never ends.
func withoutMesh(job metav1.ObjectMeta) metav1.ObjectMeta {
	pod := metav1.ObjectMeta{
		Labels:      job.DeepCopy().Labels,
		Annotations: map[string]string{"linkerd.io/inject": "disabled"},
	}
	pod.Labels["sidecar.istio.io/inject"] = "false"
	return pod
}

// token is what Kubernetes would otherwise mount in every container.
func token() *corev1.ProjectedVolumeSource {
	return &corev1.ProjectedVolumeSource{Sources: []corev1.VolumeProjection{
		{ServiceAccountToken: &corev1.ServiceAccountTokenProjection{
			Path: corev1.ServiceAccountTokenKey, ExpirationSeconds: new(int64(jobDeadlineSeconds)),
		}},
		{ConfigMap: &corev1.ConfigMapProjection{LocalObjectReference: corev1.LocalObjectReference{Name: "kube-root-ca.crt"}}},
		{DownwardAPI: &corev1.DownwardAPIProjection{Items: []corev1.DownwardAPIVolumeFile{{
			Path: corev1.ServiceAccountNamespaceKey, FieldRef: &corev1.ObjectFieldSelector{FieldPath: "metadata.namespace"},
		}}}},
	}}
}
