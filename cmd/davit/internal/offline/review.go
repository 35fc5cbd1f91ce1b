package offline

import (
	"context"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/manifest"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/schedule"
)

// Findings are what would keep the objects of a Set from working in a cluster.
type Findings struct {
	// Manifests holds the faults that take no build to see, and Builds the others.
	Manifests, Builds []manifest.Fault
}

// Review judges a Set as the controllers would. What the files leave open, such
// as a Secret that is not among them, is a warning. Review calls building as
// each Function's turn comes.
func Review(ctx context.Context, set *manifest.Set, building func(name string)) Findings {
	r := &review{set: set}
	for _, fault := range specFaults(set) {
		r.faults = append(r.faults, manifest.Faults(fault)...)
	}
	for _, config := range set.EndpointConfigs {
		for i, header := range config.Spec.SecretHeaders {
			ref := header.SecretKeyRef
			r.secret(&config, fmt.Sprintf("spec.secretHeaders[%d].secretKeyRef", i), config.Namespace, ref.Name, ref.Key)
		}
	}
	for _, tenant := range set.Tenants {
		r.tenant(&tenant)
	}
	for _, execution := range set.Executions {
		r.execution(&execution, "spec", execution.Spec)
	}
	for _, cron := range set.CronExecutions {
		r.cronExecution(&cron)
	}

	functions := slices.Concat(set.Functions, set.Drafts)
	failures := make([][]manifest.Fault, len(functions))
	var builds errgroup.Group
	builds.SetLimit(runtime.GOMAXPROCS(0))
	for i, function := range functions {
		if r.function(&function) {
			builds.Go(func() error {
				building(function.Name)
				failures[i] = tryBuild(ctx, set, &function)
				return nil
			})
		}
	}
	_ = builds.Wait() // Failures are in the list.
	return Findings{Manifests: r.faults, Builds: slices.Concat(failures...)}
}

type review struct {
	set    *manifest.Set
	faults []manifest.Fault
}

// add records a fault, or a warning if the files do not settle the matter.
func (r *review) add(certain bool, object manifest.Object, field, format string, args ...any) {
	fault := r.set.Faultf(object, field, format, args...)
	fault.Warning = !certain
	r.faults = append(r.faults, fault)
}

// refers warns of a reference to an object that is not in the files.
func (r *review) refers(object manifest.Object, field, kind, namespace, name string) {
	if !r.set.Defines(kind, namespace, name) {
		r.add(false, object, field, "the %s %s/%s is not among the manifests, so the cluster must have it", kind, namespace, name)
	}
}

// secret checks a credential, which needs at least one of keys.
func (r *review) secret(object manifest.Object, field, namespace, name string, keys ...string) {
	secret := find(r.set.Secrets, namespace, name)
	if secret == nil {
		r.refers(object, field, "Secret", namespace, name)
		return
	}
	if err := checkCredential(secret); err != nil {
		r.add(true, object, field, "%v", err)
	}
	if !slices.ContainsFunc(keys, func(key string) bool { _, found := secret.Data[key]; return found }) {
		r.add(true, object, field, "the Secret %s has no key %s", name, strings.Join(keys, " or "))
	}
}

func (r *review) registrySecret(object manifest.Object, field, namespace string, ref *v1alpha1.LocalReference) {
	if ref != nil {
		r.secret(object, field, namespace, ref.Name, artifact.LoginKey, artifact.CAKey)
	}
}

func (r *review) tenant(tenant *v1alpha1.Tenant) {
	if store := tenant.Spec.Artifacts.OCI; store != nil {
		r.registrySecret(tenant, "spec.artifacts.oci.secretRef", tenant.Name, store.SecretRef)
	}
	resources := tenant.Spec.Runner.Resources
	for _, name := range slices.Sorted(maps.Keys(resources.Limits)) {
		if request, limit := resources.Requests[name], resources.Limits[name]; request.Cmp(limit) > 0 {
			r.add(true, tenant, "spec.runner.resources.requests."+string(name),
				"the runner's %s request of %s is above its limit of %s; lower the one, or raise the other", name, &request, &limit)
		}
	}
}

func (r *review) execution(object manifest.Object, field string, spec v1alpha1.ExecutionSpec) {
	r.refers(object, field+".functionRef", "Function", object.GetNamespace(), spec.FunctionRef.Name)
	if err := manifest.CheckJSON([]byte(spec.InputJSON)); spec.InputJSON != "" && err != nil {
		r.add(true, object, field+".inputJSON", "%s.inputJSON is not JSON: %v", field, err)
	}
}

func (r *review) cronExecution(cron *v1alpha1.CronExecution) {
	r.execution(cron, "spec.template", cron.Spec.Template)
	// Parse stops at its first fault, so each field gets a harmless partner.
	if _, err := schedule.Parse(cron.Spec.Schedule, ""); err != nil {
		r.add(true, cron, "spec.schedule", "%v", err)
	}
	if _, err := schedule.Parse("@daily", cron.Spec.TimeZone); err != nil {
		r.add(true, cron, "spec.timeZone", "%v", err)
	}
}

// function reports whether the Function's code is within reach.
func (r *review) function(function *v1alpha1.Function) bool {
	for i, binding := range function.Spec.Endpoints {
		r.refers(function, fmt.Sprintf("spec.endpoints[%d]", i), "EndpointConfig", function.Namespace, binding.ConfigName())
	}
	tenant := tenantOf(r.set, function.Namespace)
	r.limits(function, tenant)

	from := function.Spec.SourceFrom
	switch {
	case from == nil:
		return true
	case from.OCI != nil:
		r.registrySecret(function, "spec.sourceFrom.oci.secretRef", function.Namespace, from.OCI.SecretRef)
		if tenant == nil {
			r.add(false, function, "spec.sourceFrom.oci", "the module is not checked: no Tenant among the manifests lists the registry %s",
				artifact.Registry(from.OCI.Reference))
		} else if err := artifact.CheckRegistry(from.OCI.Reference, tenant.Spec.Registries); err != nil {
			r.add(true, function, "spec.sourceFrom.oci.reference", "%v", err)
		}
		_, err := originOf(r.set, function)
		return err == nil
	case find(r.set.ConfigMaps, function.Namespace, from.ConfigMapKeyRef.Name) == nil:
		r.refers(function, "spec.sourceFrom.configMapKeyRef", "ConfigMap", function.Namespace, from.ConfigMapKeyRef.Name)
		return false
	}
	_, err := sourceOf(r.set, function)
	if err != nil {
		r.add(true, function, "spec.sourceFrom.configMapKeyRef.key", "%v", err)
	}
	return err == nil
}

func (r *review) limits(function *v1alpha1.Function, tenant *v1alpha1.Tenant) {
	asked, granter := function.Spec.Limits, "a namespace without a Tenant"
	timeout, memory := names.DefaultMaxTimeout, int64(names.DefaultMaxMemoryBytes)
	if tenant != nil {
		most := tenant.Spec.Limits
		granter, timeout, memory = "its Tenant", most.MaxTimeout.Duration, most.MaxMemory.Value()
	}
	if asked.Timeout != nil && asked.Timeout.Duration > timeout {
		r.add(tenant != nil, function, "spec.limits.timeout",
			"limits.timeout is %s, and %s allows %s; lower it, or raise the Tenant's limits.maxTimeout", asked.Timeout.Duration, granter, timeout)
	}
	if asked.Memory != nil && asked.Memory.CmpInt64(memory) > 0 {
		r.add(tenant != nil, function, "spec.limits.memory",
			"limits.memory is %s, and %s allows %dMi; lower it, or raise the Tenant's limits.maxMemory", asked.Memory, granter, memory>>20)
	}
}
