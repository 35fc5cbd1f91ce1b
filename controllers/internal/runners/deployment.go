package runners

import (
	"fmt"
	"strings"
	"time"

	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/intstr"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/pods"
	"davit.dev/davit/internal/names"
)

const (
	portName        = "http"
	metricsPortName = "metrics"

	// annotationTemplate fingerprints the pods that a Deployment asks for.
	annotationTemplate = "davit.dev/template-hash"

	// shutdownSlack is the time beyond its longest call that a stopping runner
	// gets, to leave the Service and to write its results.
	shutdownSlack = 30 * time.Second

	resourcesField = "runner.resources"
	// leastMemory holds a runner and one call with the default limit.
	leastMemory = 384 << 20
)

func objectMeta(namespace string) metav1.ObjectMeta {
	return metav1.ObjectMeta{Name: names.Runner, Namespace: namespace, Labels: owned.Labels(names.ComponentRunner)}
}

func service(namespace string) *corev1.Service {
	meta := objectMeta(namespace)
	return &corev1.Service{
		ObjectMeta: meta,
		Spec: corev1.ServiceSpec{
			Type:     corev1.ServiceTypeClusterIP,
			Selector: meta.Labels,
			Ports: []corev1.ServicePort{{
				Name: portName, Protocol: corev1.ProtocolTCP,
				Port: names.RunnerServicePort, TargetPort: intstr.FromString(portName),
			}, {
				Name: metricsPortName, Protocol: corev1.ProtocolTCP,
				Port: names.RunnerMetricsPort, TargetPort: intstr.FromString(metricsPortName),
			}},
		},
	}
}

// deployment runs a pod. existing is nil if there is no Deployment yet.
func deployment(spec Spec, pod corev1.PodSpec, existing *appsv1.Deployment) *appsv1.Deployment {
	meta := objectMeta(spec.Namespace)
	meta.Annotations = map[string]string{annotationTemplate: owned.Hash(pod)}
	return &appsv1.Deployment{
		ObjectMeta: meta,
		Spec: appsv1.DeploymentSpec{
			Replicas:             spec.Tenant.Runner.Replicas,
			RevisionHistoryLimit: new(int32(2)),
			Selector:             &metav1.LabelSelector{MatchLabels: meta.Labels},
			Strategy: appsv1.DeploymentStrategy{
				Type: appsv1.RollingUpdateDeploymentStrategyType,
				RollingUpdate: &appsv1.RollingUpdateDeployment{
					MaxSurge:       new(intstr.FromString("25%")),
					MaxUnavailable: new(maxUnavailable(existing, meta.Annotations[annotationTemplate])),
				},
			},
			Template: corev1.PodTemplateSpec{ObjectMeta: metav1.ObjectMeta{Labels: meta.Labels}, Spec: pod},
		},
	}
}

// maxUnavailable keeps old pods until new ones serve, so that a rollout loses
// no call. Old pods that do not serve yet go at once: when a Tenant arrives
// just after its first Function, they would come up without its allowlist.
func maxUnavailable(existing *appsv1.Deployment, template string) intstr.IntOrString {
	none, all := intstr.FromInt32(0), intstr.FromString("100%")
	if existing == nil || existing.Status.AvailableReplicas > 0 {
		return none
	}
	rolling := existing.Spec.Strategy.RollingUpdate
	replacing := rolling != nil && rolling.MaxUnavailable != nil && *rolling.MaxUnavailable == all
	if replacing || existing.Annotations[annotationTemplate] != template {
		return all
	}
	return none
}

// podSpec depends on no Function and no EndpointConfig, so that no edit of one
// restarts a pod. An error is a *pods.MisfitError.
func podSpec(tenant v1alpha1.TenantSpec, bounds pods.Bounds, images pods.Images, telemetry Telemetry) (corev1.PodSpec, error) {
	size, err := resources(tenant, bounds)
	if err != nil {
		return corev1.PodSpec{}, err
	}
	pod := corev1.PodSpec{
		ServiceAccountName:            names.Runner,
		AutomountServiceAccountToken:  new(true),
		TerminationGracePeriodSeconds: new(int64((tenant.Limits.MaxTimeout.Duration + shutdownSlack).Seconds())),
		TopologySpreadConstraints:     spreading(),
		Containers: []corev1.Container{{
			Name:  names.RunnerContainer,
			Image: images.Davit,
			Args:  []string{"runner", "--follow-tenant", fmt.Sprint("--metrics-bind-address=:", names.RunnerMetricsPort)},
			Env:   append(environment(tenant), telemetry.environment...),
			Ports: []corev1.ContainerPort{
				{Name: portName, ContainerPort: names.RunnerPort, Protocol: corev1.ProtocolTCP},
				{Name: metricsPortName, ContainerPort: names.RunnerMetricsPort, Protocol: corev1.ProtocolTCP},
			},
			Resources: size,
			// A runner that got a signal must leave the Service before it stops listening.
			ReadinessProbe: probe("/readyz", 1, 2),
			LivenessProbe:  probe("/healthz", 10, 6),
		}},
	}
	return images.Restricted(pod, tenant.Runner), nil
}

func field(path string) *corev1.EnvVarSource {
	return &corev1.EnvVarSource{FieldRef: &corev1.ObjectFieldSelector{APIVersion: "v1", FieldPath: path}}
}

func environment(tenant v1alpha1.TenantSpec) []corev1.EnvVar {
	return []corev1.EnvVar{
		{Name: names.EnvPodNamespace, ValueFrom: field("metadata.namespace")},
		{Name: names.EnvPodName, ValueFrom: field("metadata.name")},
		{Name: names.EnvEgressAllowlist, Value: strings.Join(tenant.Egress.Hosts, ",")},
		{Name: names.EnvEgressCIDRs, Value: strings.Join(tenant.Egress.CIDRs, ",")},
		{Name: names.EnvMaxTimeout, Value: tenant.Limits.MaxTimeout.Duration.String()},
		{Name: names.EnvMaxMemory, Value: tenant.Limits.MaxMemory.String()},
		// The kubelet fills this in, so it holds whatever admission has made of the limit.
		{Name: names.EnvMemoryLimit, ValueFrom: &corev1.EnvVarSource{
			ResourceFieldRef: &corev1.ResourceFieldSelector{Resource: "limits.memory", Divisor: resource.MustParse("1")},
		}},
	}
}

// resources returns those of a runner's container. An error is a *pods.MisfitError.
func resources(tenant v1alpha1.TenantSpec, bounds pods.Bounds) (corev1.ResourceRequirements, error) {
	sized, err := bounds.Fit(pods.Sizing{
		Containers: []pods.Size{{Defaults: pods.Resources("50m", "64Mi", "2Gi"), Weight: 1, LeastMemory: leastMemory}},
		Settings:   tenant.Runner.Resources, Field: resourcesField, Runners: *tenant.Runner.Replicas,
	})
	if err != nil {
		return corev1.ResourceRequirements{}, err
	}
	return sized[0], nil
}

func probe(path string, periodSeconds, failures int32) *corev1.Probe {
	return &corev1.Probe{
		ProbeHandler:     corev1.ProbeHandler{HTTPGet: &corev1.HTTPGetAction{Path: path, Port: intstr.FromString(portName)}},
		PeriodSeconds:    periodSeconds,
		TimeoutSeconds:   10, // Guests may keep every core busy.
		FailureThreshold: failures,
	}
}
