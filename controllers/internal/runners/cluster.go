package runners

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	appsv1 "k8s.io/api/apps/v1"
	autoscalingv2 "k8s.io/api/autoscaling/v2"
	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	policyv1 "k8s.io/api/policy/v1"
	rbacv1 "k8s.io/api/rbac/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/pods"
	"davit.dev/davit/controllers/internal/wake"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/names"
)

// +kubebuilder:rbac:groups=apps,resources=deployments,verbs=get;list;watch;create;patch;delete
// +kubebuilder:rbac:groups="",resources=services,verbs=get;list;watch;create;patch;delete

// Cluster runs each runner as a Deployment behind a Service.
type Cluster struct {
	Client    owned.Client
	Cache     cache.Cache
	Images    pods.Images
	Network   pods.Network
	Telemetry Telemetry

	faults faults
}

// Ensure implements Host.
func (c *Cluster) Ensure(ctx context.Context, spec Spec) error {
	existing, err := c.deployed(ctx, spec.Namespace)
	if err != nil {
		return err
	}
	namespace, err := c.Client.Namespace(ctx, spec.Namespace)
	if err != nil {
		return err
	}
	if err = c.Network.Enforce(ctx, c.Client, c.networkPolicy(spec)); err == nil {
		err = c.Client.Ensure(ctx, append(access(spec, namespace.UID), service(spec.Namespace))...)
	}
	if err == nil { // Last, so that its pods start with their rights in place.
		err = c.deploy(ctx, spec, existing)
	}
	return c.faults.record(spec.Namespace, err)
}

// networkPolicy says nothing of ingress, where a rule could only widen the platform's own.
func (c *Cluster) networkPolicy(spec Spec) *networkingv1.NetworkPolicy {
	policy := pods.Policy(objectMeta(spec.Namespace), peers(spec.Tenant.Egress)...)
	policy.Spec.Egress = append(policy.Spec.Egress, c.Telemetry.egress...)
	policy.Spec.Egress = append(policy.Spec.Egress, pods.Registries(spec.Tenant)...)
	return policy
}

// Remove implements Host.
func (c *Cluster) Remove(ctx context.Context, namespace string) error {
	spec := Spec{Namespace: namespace, Tenant: withDefaults(v1alpha1.TenantSpec{})}
	objects := append(access(spec, ""), service(namespace), &appsv1.Deployment{ObjectMeta: objectMeta(namespace)},
		&autoscalingv2.HorizontalPodAutoscaler{ObjectMeta: objectMeta(namespace)}, disruptionBudget(namespace))
	slices.Reverse(objects)
	return c.faults.record(namespace, c.Client.Remove(ctx, append(objects, c.networkPolicy(spec))...))
}

// deployed returns a runner's Deployment, or nil.
func (c *Cluster) deployed(ctx context.Context, namespace string) (*appsv1.Deployment, error) {
	existing := &appsv1.Deployment{}
	if err := c.Client.Get(ctx, client.ObjectKey{Namespace: namespace, Name: names.Runner}, existing); err != nil {
		return nil, client.IgnoreNotFound(err)
	}
	return existing, nil
}

// State implements Host.
func (c *Cluster) State(ctx context.Context, spec Spec) (State, error) {
	state := State{URL: fmt.Sprintf("http://%s.%s.svc", names.Runner, spec.Namespace)}
	state.Replicas.Replicas = *spec.Tenant.Runner.Replicas
	existing, err := c.deployed(ctx, spec.Namespace)
	if err != nil {
		return State{}, err
	}
	if existing != nil {
		state.Replicas.ReadyReplicas = existing.Status.AvailableReplicas
	}
	if scaledByAutoscaler(spec.Tenant.Runner, existing) {
		state.Replicas.Replicas = *existing.Spec.Replicas
	}
	if state.MemoryLimit, err = c.memoryLimit(ctx, spec.Namespace); err != nil {
		return State{}, err
	}
	state.Verdict, err = c.judge(ctx, spec, existing)
	return state, err
}

func (c *Cluster) judge(ctx context.Context, spec Spec, existing *appsv1.Deployment) (conditions.Verdict, error) {
	if verdict, faulty := c.faults.verdict(spec.Namespace); faulty {
		return verdict, nil
	}
	bounds, err := pods.ReadBounds(ctx, c.Client, spec.Namespace)
	if err != nil {
		return conditions.Verdict{}, err
	}
	pod, err := podSpec(spec.Tenant, bounds, c.Images, c.Telemetry)
	if err != nil {
		return conditions.Stalled(v1alpha1.ReasonInvalidSpec, "No runner pod fits the namespace: "+err.Error()), nil
	}
	if existing == nil {
		return waiting(starting), nil
	}
	if !rolledOut(existing, owned.Hash(pod)) {
		problem, err := pods.Problem(ctx, c.Client, spec.Namespace, owned.Labels(names.ComponentRunner))
		return waiting(pods.Advise(cmp.Or(replicaFailure(existing), problem, starting), resourcesField)), err
	}
	var role rbacv1.Role
	if err := c.Client.Get(ctx, client.ObjectKeyFromObject(existing), &role); err != nil && !apierrors.IsNotFound(err) {
		return conditions.Verdict{}, fmt.Errorf("reading the runner's Role: %w", err)
	}
	for _, secret := range spec.Secrets {
		grants := func(rule rbacv1.PolicyRule) bool { return slices.Contains(rule.ResourceNames, secret) }
		if !slices.ContainsFunc(role.Rules, grants) {
			return waiting("it may not read Secret " + secret + " yet"), nil
		}
	}
	return upToDate, nil
}

// rolledOut reports whether some pods serve, and all are of the template.
func rolledOut(deployment *appsv1.Deployment, template string) bool {
	status := deployment.Status
	return deployment.Annotations[annotationTemplate] == template &&
		status.ObservedGeneration >= deployment.Generation &&
		status.UpdatedReplicas == status.Replicas && status.AvailableReplicas > 0
}

// replicaFailure says why pods cannot even be created, such as a full quota.
func replicaFailure(deployment *appsv1.Deployment) string {
	for _, condition := range deployment.Status.Conditions {
		if condition.Type == appsv1.DeploymentReplicaFailure && condition.Status == corev1.ConditionTrue {
			return condition.Message
		}
	}
	return ""
}

// Changes implements Host.
func (c *Cluster) Changes(requests Requests) []source.Source {
	enqueue := handler.EnqueueRequestsFromMapFunc(func(ctx context.Context, object client.Object) []reconcile.Request {
		// What belongs to one Function is its build's. What builds share goes with the runner.
		if object.GetLabels()[names.LabelFunction] != "" {
			return nil
		}
		return requests(ctx, cmp.Or(object.GetNamespace(), strings.TrimPrefix(object.GetName(), clusterRolePrefix)))
	})
	// Most namespaces that have bounds have no runner.
	ifNeeded := func(ctx context.Context, namespace string) []reconcile.Request {
		if len(wake.Matching(ctx, c.Client, &v1alpha1.FunctionList{}, client.InNamespace(namespace), client.Limit(1))) == 0 {
			return nil
		}
		return requests(ctx, namespace)
	}
	everywhere := func(ctx context.Context) (all []reconcile.Request) {
		ours := client.MatchingLabels(owned.Labels(names.ComponentRunner))
		for _, policy := range wake.Matching(ctx, c.Client, &networkingv1.NetworkPolicyList{}, ours) {
			all = append(all, requests(ctx, policy.Namespace)...)
		}
		return all
	}
	sources := append(pods.BoundsChanges(c.Cache, ifNeeded), c.faults.changed.Source(requests))
	sources = append(sources, c.Network.Changes(everywhere)...)
	for _, kind := range ClusterKinds() {
		sources = append(sources, source.Kind(c.Cache, kind, enqueue))
	}
	return sources
}

// ClusterKinds returns the kinds that a runner consists of in a cluster.
func ClusterKinds() []client.Object {
	return []client.Object{
		&appsv1.Deployment{}, &corev1.Pod{}, &corev1.Service{}, &corev1.ServiceAccount{},
		&rbacv1.Role{}, &rbacv1.RoleBinding{}, &rbacv1.ClusterRole{}, &rbacv1.ClusterRoleBinding{},
		&networkingv1.NetworkPolicy{}, &autoscalingv2.HorizontalPodAutoscaler{}, &policyv1.PodDisruptionBudget{},
	}
}
