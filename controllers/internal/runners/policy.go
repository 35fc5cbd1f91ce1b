package runners

import (
	"cmp"
	"context"
	"fmt"

	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
)

// These repeat the Tenant's schema defaults, for a namespace that has none.
const (
	defaultReplicas     = 1
	defaultTTLSeconds   = 86400
	defaultHistoryLimit = 100
	defaultMaxPending   = 1000
)

// Policy returns the spec of a namespace's Tenant, or the defaults if it has none.
func Policy(ctx context.Context, cache client.Reader, namespace string) (v1alpha1.TenantSpec, error) {
	var tenant v1alpha1.Tenant
	if err := cache.Get(ctx, client.ObjectKey{Name: namespace}, &tenant); client.IgnoreNotFound(err) != nil {
		return v1alpha1.TenantSpec{}, fmt.Errorf("reading the Tenant: %w", err)
	}
	return withDefaults(tenant.Spec), nil
}

func withDefaults(spec v1alpha1.TenantSpec) v1alpha1.TenantSpec {
	if spec.Limits.MaxTimeout == nil {
		spec.Limits.MaxTimeout = &metav1.Duration{Duration: names.DefaultMaxTimeout}
	}
	if spec.Limits.MaxMemory == nil {
		spec.Limits.MaxMemory = resource.NewQuantity(names.DefaultMaxMemoryBytes, resource.BinarySI)
	}
	spec.Runner.Replicas = cmp.Or(spec.Runner.Replicas, new(int32(defaultReplicas)))
	kept := &spec.Executions
	kept.TTLSecondsAfterFinished = cmp.Or(kept.TTLSecondsAfterFinished, new(int32(defaultTTLSeconds)))
	kept.HistoryLimit = cmp.Or(kept.HistoryLimit, new(int32(defaultHistoryLimit)))
	kept.MaxPending = cmp.Or(kept.MaxPending, new(int32(defaultMaxPending)))
	return spec
}
