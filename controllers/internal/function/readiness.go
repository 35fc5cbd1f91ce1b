package function

import (
	"context"
	"fmt"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/endpointconfig"
	"davit.dev/davit/controllers/internal/runners"
	"davit.dev/davit/internal/conditions"
)

// assess returns the first reason why a call made now would not run this
// generation, or else the build's Ready verdict. It sets the URL on the way.
func (r *Reconciler) assess(ctx context.Context, function *v1alpha1.Function, policy v1alpha1.TenantSpec,
	build conditions.Verdict,
) (conditions.Verdict, error) {
	secrets, endpoints, err := r.checkEndpoints(ctx, function)
	if err != nil {
		return conditions.Verdict{}, err
	}
	secrets = append(secrets, PullSecrets(function)...)
	runner, err := r.Runners.State(ctx, runners.Spec{Namespace: function.Namespace, Tenant: policy, Secrets: secrets})
	if err != nil {
		return conditions.Verdict{}, err
	}
	function.Status.URL = ""
	if runner.URL != "" {
		function.Status.URL = runner.URL + "/invoke/" + function.Name
	}
	// Calls keep succeeding through a rollout. Only becoming Ready waits for its end.
	if runner.Replicas.ReadyReplicas > 0 && conditions.Get(function.Status.CommonStatus, function.Generation).IsReady() {
		runner.Verdict = satisfied
	}
	// Only a runner can withdraw a failure to load, so without one that is not what to wait for.
	loads := satisfied
	if runner.Replicas.ReadyReplicas > 0 {
		loads = checkLoads(function, policy)
	}
	for _, verdict := range []conditions.Verdict{
		build, checkLimits(function.Spec.Limits, policy.Limits), runner.CheckMemory(function.Spec.Limits.Memory), endpoints, loads, runner.Verdict,
	} {
		if !verdict.IsReady() {
			return verdict, nil
		}
	}
	return build, nil
}

// satisfied is the verdict of a check that found nothing.
var satisfied = conditions.Ready("", "")

func checkLimits(asked v1alpha1.FunctionLimits, most v1alpha1.TenantLimits) conditions.Verdict {
	exceeded := func(field string, value fmt.Stringer, capField string, limit fmt.Stringer) conditions.Verdict {
		return conditions.Stalled(v1alpha1.ReasonLimitsExceeded, fmt.Sprintf(
			"limits.%s is %s, and this namespace allows %s; lower it, or raise limits.%s of the Tenant",
			field, value, limit, capField))
	}
	if asked.Timeout != nil && asked.Timeout.Duration > most.MaxTimeout.Duration {
		return exceeded("timeout", asked.Timeout.Duration, "maxTimeout", most.MaxTimeout.Duration)
	}
	if asked.Memory != nil && asked.Memory.Cmp(*most.MaxMemory) > 0 {
		return exceeded("memory", asked.Memory, "maxMemory", most.MaxMemory)
	}
	return satisfied
}

// checkEndpoints judges the bound EndpointConfigs, and returns the Secrets that they need.
func (r *Reconciler) checkEndpoints(ctx context.Context, function *v1alpha1.Function,
) (secrets []string, verdict conditions.Verdict, err error) {
	for _, binding := range function.Spec.Endpoints {
		var config v1alpha1.EndpointConfig
		err := r.Client.Get(ctx, client.ObjectKey{Namespace: function.Namespace, Name: binding.ConfigName()}, &config)
		if apierrors.IsNotFound(err) {
			return nil, conditions.Reconciling(v1alpha1.ReasonEndpointNotReady,
				fmt.Sprintf("EndpointConfig %s does not exist; create it, or correct endpoints", binding.ConfigName())), nil
		}
		if err != nil {
			return nil, verdict, fmt.Errorf("reading EndpointConfig %s: %w", binding.ConfigName(), err)
		}
		// Judging it afresh spares a wait for its status, and a flap after each edit.
		if verdict, err = endpointconfig.Judge(ctx, r.Client, &config); err != nil || !verdict.IsReady() {
			verdict.Reason = v1alpha1.ReasonEndpointNotReady
			verdict.Message = fmt.Sprintf("EndpointConfig %s: %s", config.Name, verdict.Message)
			return nil, verdict, err
		}
		secrets = append(secrets, endpointconfig.SecretNames(&config)...)
	}
	return secrets, satisfied, nil
}
