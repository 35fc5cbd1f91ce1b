package pods

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	"k8s.io/apimachinery/pkg/api/resource"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/predicate"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"
	"sigs.k8s.io/controller-runtime/pkg/source"
)

// +kubebuilder:rbac:groups="",resources=limitranges;resourcequotas,verbs=list;watch

// Bounds are what a namespace's LimitRanges and ResourceQuotas ask of a pod.
// The zero value asks nothing.
type Bounds struct {
	cpu, memory, storage rules
}

// rules are the tightest bounds on one resource.
type rules struct {
	containerMin, containerMax bound
	podMin, podMax             bound
	// ratio is in thousandths. A pod keeps to a ratio if each of its containers does.
	ratio        bound
	defaultLimit bound
	// These two bound the sum of all pods.
	requestQuota, limitQuota bound
}

// bound is an amount, in millicores or bytes. The zero value is none.
type bound struct {
	amount int64
	// origin says who sets it, as a clause for a message.
	origin string
}

func (b bound) isSet() bool { return b.origin != "" }

func (b *bound) lower(to bound) {
	if to.isSet() && (!b.isSet() || to.amount < b.amount) {
		*b = to
	}
}

func (b *bound) raise(to bound) {
	if to.isSet() && (!b.isSet() || to.amount > b.amount) {
		*b = to
	}
}

// fitted are the resources that Davit sizes, in the order in which it reports on them.
var fitted = []corev1.ResourceName{corev1.ResourceCPU, corev1.ResourceMemory, corev1.ResourceEphemeralStorage}

func (b *Bounds) on(name corev1.ResourceName) *rules {
	switch name {
	case corev1.ResourceCPU:
		return &b.cpu
	case corev1.ResourceMemory:
		return &b.memory
	default:
		return &b.storage
	}
}

// ReadBounds returns the Bounds of a namespace.
func ReadBounds(ctx context.Context, cache client.Reader, namespace string) (Bounds, error) {
	var (
		ranges corev1.LimitRangeList
		quotas corev1.ResourceQuotaList
	)
	if err := errors.Join(
		cache.List(ctx, &ranges, client.InNamespace(namespace)),
		cache.List(ctx, &quotas, client.InNamespace(namespace)),
	); err != nil {
		return Bounds{}, fmt.Errorf("listing LimitRanges and ResourceQuotas: %w", err)
	}
	return NewBounds(ranges.Items, quotas.Items), nil
}

// NewBounds returns the Bounds that the objects set together. It sorts ranges.
func NewBounds(ranges []corev1.LimitRange, quotas []corev1.ResourceQuota) Bounds {
	// Of two equal bounds, a message must always name the same one.
	slices.SortFunc(ranges, func(a, b corev1.LimitRange) int { return strings.Compare(a.Name, b.Name) })
	var bounds Bounds
	for _, name := range fitted {
		for _, limitRange := range ranges {
			for _, item := range limitRange.Spec.Limits {
				bounds.on(name).addRange(name, limitRange.Name, item)
			}
		}
		for _, quota := range quotas {
			if coversOurPods(quota.Spec) {
				bounds.on(name).addQuota(name, quota)
			}
		}
	}
	return bounds
}

func (r *rules) addRange(name corev1.ResourceName, owner string, item corev1.LimitRangeItem) {
	read := func(field string, list corev1.ResourceList, scale resource.Scale) bound {
		value, found := list[name]
		if !found {
			return bound{}
		}
		return bound{amountOf(value, scale), fmt.Sprintf("LimitRange %s has %s.%s %s for a %s", owner, field, name, &value, item.Type)}
	}
	least, most := read("min", item.Min, scaleOf(name)), read("max", item.Max, scaleOf(name))
	// Half a byte is rounded up, which a maximum must not be.
	if most.isSet() && most.amount < plenty && quantityOf(name, most.amount).Cmp(item.Max[name]) > 0 {
		most.amount--
	}
	switch item.Type {
	case corev1.LimitTypeContainer:
		r.containerMin.raise(least)
		r.containerMax.lower(most)
		r.defaultLimit.lower(read("default", item.Default, scaleOf(name)))
	case corev1.LimitTypePod:
		r.podMin.raise(least)
		r.podMax.lower(most)
	default:
		return
	}
	r.ratio.lower(read("maxLimitRequestRatio", item.MaxLimitRequestRatio, resource.Milli))
}

func (r *rules) addQuota(name corev1.ResourceName, quota corev1.ResourceQuota) {
	for key, target := range map[corev1.ResourceName]*bound{
		name: &r.requestQuota, "requests." + name: &r.requestQuota, "limits." + name: &r.limitQuota,
	} {
		if value, found := quota.Spec.Hard[key]; found {
			target.lower(bound{amountOf(value, scaleOf(name)), "ResourceQuota"})
		}
	}
}

// coversOurPods reports whether a quota's scopes take in pods that have
// requests, but no deadline, priority class or affinity.
func coversOurPods(quota corev1.ResourceQuotaSpec) bool {
	var selectors []corev1.ScopedResourceSelectorRequirement
	for _, scope := range quota.Scopes {
		selectors = append(selectors, corev1.ScopedResourceSelectorRequirement{ScopeName: scope, Operator: corev1.ScopeSelectorOpExists})
	}
	if quota.ScopeSelector != nil {
		selectors = append(selectors, quota.ScopeSelector.MatchExpressions...)
	}
	return !slices.ContainsFunc(selectors, func(selector corev1.ScopedResourceSelectorRequirement) bool {
		if selector.ScopeName == corev1.ResourceQuotaScopePriorityClass {
			return selector.Operator == corev1.ScopeSelectorOpIn || selector.Operator == corev1.ScopeSelectorOpExists
		}
		return selector.ScopeName != corev1.ResourceQuotaScopeNotTerminating && selector.ScopeName != corev1.ResourceQuotaScopeNotBestEffort
	})
}

// BoundsChanges returns sources that fire when a namespace's Bounds may have changed.
func BoundsChanges(informers cache.Cache, requests func(ctx context.Context, namespace string) []reconcile.Request) []source.Source {
	enqueue := handler.EnqueueRequestsFromMapFunc(func(ctx context.Context, object client.Object) []reconcile.Request {
		return requests(ctx, object.GetNamespace())
	})
	// A quota's status changes with every pod of its namespace.
	edited := predicate.Funcs{UpdateFunc: func(e event.UpdateEvent) bool {
		return !equality.Semantic.DeepEqual(e.ObjectOld.(*corev1.ResourceQuota).Spec, e.ObjectNew.(*corev1.ResourceQuota).Spec)
	}}
	return []source.Source{
		source.Kind[client.Object](informers, &corev1.LimitRange{}, enqueue),
		source.Kind[client.Object](informers, &corev1.ResourceQuota{}, enqueue, edited),
	}
}

// plenty is more than any node has. Amounts stop there, so that no arithmetic overflows.
const plenty = 1 << 50

func scaleOf(name corev1.ResourceName) resource.Scale {
	if name == corev1.ResourceCPU {
		return resource.Milli
	}
	return 0
}

func amountOf(value resource.Quantity, scale resource.Scale) int64 {
	if value.AsApproximateFloat64() >= plenty {
		return plenty
	}
	return min(max(value.ScaledValue(scale), 0), plenty)
}

func quantityOf(name corev1.ResourceName, amount int64) *resource.Quantity {
	if name == corev1.ResourceCPU {
		return resource.NewMilliQuantity(amount, resource.DecimalSI)
	}
	if amount%1024 != 0 {
		return resource.NewQuantity(amount, resource.DecimalSI)
	}
	return resource.NewQuantity(amount, resource.BinarySI)
}
