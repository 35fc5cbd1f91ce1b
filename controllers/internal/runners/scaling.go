package runners

import (
	"context"

	appsv1 "k8s.io/api/apps/v1"
	autoscalingv2 "k8s.io/api/autoscaling/v2"
	corev1 "k8s.io/api/core/v1"
	policyv1 "k8s.io/api/policy/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/intstr"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/pods"
	"davit.dev/davit/internal/names"
)

// +kubebuilder:rbac:groups=autoscaling,resources=horizontalpodautoscalers,verbs=get;list;watch;create;patch;delete
// +kubebuilder:rbac:groups=policy,resources=poddisruptionbudgets,verbs=get;list;watch;create;patch;delete

// deploy keeps the Deployment, and the autoscaler and budget that its Tenant calls for.
func (c *Cluster) deploy(ctx context.Context, spec Spec, existing *appsv1.Deployment) error {
	bounds, err := pods.ReadBounds(ctx, c.Client, spec.Namespace)
	if err != nil {
		return err
	}
	pod, err := podSpec(spec.Tenant, bounds, c.Images, c.Telemetry)
	if err != nil {
		return nil // State reports it, and only a change that is watched can mend it.
	}
	runner := spec.Tenant.Runner
	var ceded []string
	if scaledByAutoscaler(runner, existing) {
		ceded = []string{"spec", "replicas"}
	}
	if err := c.Client.EnsureExcept(ctx, deployment(spec, pod, existing), ceded); err != nil {
		return err
	}
	if err := c.keepIf(ctx, runner.MaxReplicas != nil, autoscaler(spec, pod.Containers[0].Resources.Limits.Cpu())); err != nil {
		return err
	}
	return c.keepIf(ctx, mostReplicas(runner) > 1, disruptionBudget(spec.Namespace))
}

func (c *Cluster) keepIf(ctx context.Context, wanted bool, object client.Object) error {
	if wanted {
		return c.Client.Ensure(ctx, object)
	}
	return c.Client.Remove(ctx, object)
}

// scaledByAutoscaler reports whether the Deployment's own count stands. One
// below the minimum does not: an autoscaler leaves a Deployment at zero alone.
func scaledByAutoscaler(runner v1alpha1.RunnerSpec, existing *appsv1.Deployment) bool {
	return runner.MaxReplicas != nil && existing != nil && *existing.Spec.Replicas >= *runner.Replicas
}

func mostReplicas(runner v1alpha1.RunnerSpec) int32 {
	if runner.MaxReplicas != nil {
		return *runner.MaxReplicas
	}
	return *runner.Replicas
}

// autoscaler takes the pods' CPU limit, or zero, since it must aim below that.
func autoscaler(spec Spec, limit *resource.Quantity) *autoscalingv2.HorizontalPodAutoscaler {
	runner := spec.Tenant.Runner
	// A share of the small default request would be passed by any load at all.
	target := autoscalingv2.MetricTarget{Type: autoscalingv2.AverageValueMetricType, AverageValue: new(resource.MustParse("500m"))}
	if !runner.Resources.Requests.Cpu().IsZero() {
		target = autoscalingv2.MetricTarget{Type: autoscalingv2.UtilizationMetricType, AverageUtilization: new(int32(80))}
	} else if !limit.IsZero() && (!runner.Resources.Limits.Cpu().IsZero() || limit.CmpInt64(1) < 0) {
		target.AverageValue = resource.NewMilliQuantity(max(limit.MilliValue()/2, 1), resource.DecimalSI)
	}
	return &autoscalingv2.HorizontalPodAutoscaler{
		ObjectMeta: objectMeta(spec.Namespace),
		Spec: autoscalingv2.HorizontalPodAutoscalerSpec{
			ScaleTargetRef: autoscalingv2.CrossVersionObjectReference{APIVersion: "apps/v1", Kind: "Deployment", Name: names.Runner},
			MinReplicas:    runner.Replicas,
			MaxReplicas:    mostReplicas(runner),
			Metrics: []autoscalingv2.MetricSpec{{
				Type:     autoscalingv2.ResourceMetricSourceType,
				Resource: &autoscalingv2.ResourceMetricSource{Name: corev1.ResourceCPU, Target: target},
			}},
		},
	}
}

// disruptionBudget never blocks a drain for good, not even with one pod or broken ones.
func disruptionBudget(namespace string) *policyv1.PodDisruptionBudget {
	meta := objectMeta(namespace)
	return &policyv1.PodDisruptionBudget{
		ObjectMeta: meta,
		Spec: policyv1.PodDisruptionBudgetSpec{
			Selector:                   &metav1.LabelSelector{MatchLabels: meta.Labels},
			MaxUnavailable:             new(intstr.FromInt32(1)),
			UnhealthyPodEvictionPolicy: new(policyv1.AlwaysAllow),
		},
	}
}

// spreading is part of a lone pod too, so that adding replicas restarts none.
func spreading() (constraints []corev1.TopologySpreadConstraint) {
	for _, key := range []string{corev1.LabelHostname, corev1.LabelTopologyZone} {
		constraints = append(constraints, corev1.TopologySpreadConstraint{
			MaxSkew:           1,
			TopologyKey:       key,
			WhenUnsatisfiable: corev1.ScheduleAnyway,
			LabelSelector:     &metav1.LabelSelector{MatchLabels: owned.Labels(names.ComponentRunner)},
			MatchLabelKeys:    []string{appsv1.DefaultDeploymentUniqueLabelKey},
		})
	}
	return constraints
}
