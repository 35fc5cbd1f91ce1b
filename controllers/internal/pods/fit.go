package pods

import (
	"fmt"
	"maps"

	corev1 "k8s.io/api/core/v1"

	"davit.dev/davit/api/v1alpha1"
)

// Sizing is what a pod would take in a namespace that has no bounds.
type Sizing struct {
	Containers []Size
	// Settings are the Tenant's, for each container. Field is their path in its spec.
	Settings v1alpha1.Resources
	Field    string
	// Runners is how many runner pods the namespace has at least.
	Runners int32
}

// Size is what one container takes by default.
type Size struct {
	Defaults corev1.ResourceRequirements
	// Weight is its part of what the pod may have.
	Weight int64
	// LeastMemory is the limit below which it is of little use. Only a LimitRange pushes it lower.
	LeastMemory int64
}

// MisfitError says why no pod can keep to a namespace's Bounds, and what to change.
type MisfitError struct{ message string }

func (e *MisfitError) Error() string { return e.message }

func misfit(format string, args ...any) error { return &MisfitError{fmt.Sprintf(format, args...)} }

// Fit returns the resources of each container. The Tenant's settings stand, and
// the defaults give way to them and to the bounds. An error is a *MisfitError.
func (b Bounds) Fit(pod Sizing) ([]corev1.ResourceRequirements, error) {
	results := make([]corev1.ResourceRequirements, len(pod.Containers))
	weights, equal := make([]int64, len(results)), make([]int64, len(results))
	for i, size := range pod.Containers {
		results[i], weights[i], equal[i] = overlay(size.Defaults, pod.Settings), size.Weight, 1
	}
	for _, name := range fitted {
		asked := *b.on(name)
		if asked == (rules{}) {
			continue
		}
		// Settings and minimums are the same for each container, so equal parts fit if any do.
		rooms, err := asked.divide(name, pod, weights)
		if err != nil {
			rooms, err = asked.divide(name, pod, equal)
		}
		if err != nil {
			return nil, err
		}
		for i, room := range rooms {
			room.apply(&results[i])
		}
	}
	return results, nil
}

// overlay lays settings over defaults. A default gives way where it would put a request above its limit.
func overlay(defaults corev1.ResourceRequirements, settings v1alpha1.Resources) corev1.ResourceRequirements {
	result := *defaults.DeepCopy()
	maps.Copy(result.Requests, settings.Requests)
	maps.Copy(result.Limits, settings.Limits)
	for name, limit := range result.Limits {
		request := result.Requests[name]
		if request.Cmp(limit) <= 0 {
			continue
		}
		if _, set := settings.Requests[name]; !set {
			result.Requests[name] = limit
		} else if _, set := settings.Limits[name]; !set {
			result.Limits[name] = request
		}
	}
	return result
}

// divide shares a pod's room among its containers.
func (r rules) divide(name corev1.ResourceName, pod Sizing, weights []int64) ([]room, error) {
	setting := func(kind string, list corev1.ResourceList) bound {
		value, found := list[name]
		if !found {
			return bound{}
		}
		return bound{amountOf(value, scaleOf(name)), fmt.Sprintf("the Tenant's %s.%s.%s is %s", pod.Field, kind, name, &value)}
	}
	rooms := make([]room, len(weights))
	for i, size := range pod.Containers {
		part := room{
			rules: r, name: name, floor: r.containerMin, ceiling: r.containerMax,
			request: setting("requests", pod.Settings.Requests), limit: setting("limits", pod.Settings.Limits),
			requestShare: r.requestQuota.share(name, pod.Runners, weights, i),
			limitShare:   r.limitQuota.share(name, pod.Runners, weights, i),
			leastLimit: map[corev1.ResourceName]int64{
				corev1.ResourceCPU: leastCPU, corev1.ResourceMemory: size.LeastMemory, corev1.ResourceEphemeralStorage: leastStorage,
			}[name],
		}
		part.floor.raise(r.podMin.part(weights, i))
		part.ceiling.lower(r.podMax.part(weights, i))
		if err := part.check(); err != nil {
			return nil, err
		}
		rooms[i] = part
	}
	return rooms, nil
}

// part returns one container's part of a pod's bound. The first takes what is left over.
func (b bound) part(weights []int64, index int) bound {
	var total int64
	for _, weight := range weights {
		total += weight
	}
	whole := b.amount
	if index > 0 {
		b.amount = whole * weights[index] / total
	} else {
		for _, weight := range weights[1:] {
			b.amount -= whole * weight / total
		}
	}
	if b.isSet() && len(weights) > 1 {
		b.origin += fmt.Sprintf(", which %d containers share", len(weights))
	}
	return b
}

// share returns one container's part of a quota, which must hold the runners
// and one more pod: a build, or the next runner of a rollout.
func (b bound) share(name corev1.ResourceName, runners int32, weights []int64, index int) int64 {
	if !b.isSet() {
		return plenty
	}
	b.amount /= int64(runners) + 1
	amount := b.part(weights, index).amount
	if name != corev1.ResourceCPU {
		amount -= amount % (1 << 20)
	}
	return max(amount, 1)
}
