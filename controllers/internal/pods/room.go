package pods

import (
	"math"

	corev1 "k8s.io/api/core/v1"
)

const (
	// These stand in where a bound calls for a value that has no default.
	fallbackCPULimit       = 2000
	fallbackStorageLimit   = 1 << 30
	fallbackStorageRequest = 64 << 20
	// A quota takes no limit below these.
	leastCPU, leastStorage = 50, 256 << 20
	// A ratio takes the CPU limit down to this before it raises the request.
	// Whole cores that lie reserved and idle would keep pods off small nodes.
	modestCPU = 500
)

// room is what one container may have of one resource.
type room struct {
	rules
	name           corev1.ResourceName
	floor, ceiling bound
	// request and limit are the Tenant's, if it sets them.
	request, limit bound
	// requestShare and limitShare are the container's parts of the quotas.
	requestShare, limitShare int64
	leastLimit               int64
}

// check returns the contradiction, if there is one, among the bounds and the settings.
func (r room) check() error {
	const remedy = "or widen the range"
	if r.ceiling.isSet() && r.ceiling.amount < r.floor.amount {
		return misfit("%s, but %s; lower the first, or raise the second", r.floor.origin, r.ceiling.origin)
	}
	if r.ceiling.isSet() && r.ceiling.amount == 0 {
		return misfit("%s; raise it", r.ceiling.origin)
	}
	for _, set := range []bound{r.request, r.limit} {
		switch {
		case !set.isSet():
		case r.ceiling.isSet() && set.amount > r.ceiling.amount:
			return misfit("%s, but %s; set at most %s, %s", set.origin, r.ceiling.origin, quantityOf(r.name, r.ceiling.amount), remedy)
		case set.amount < r.floor.amount:
			return misfit("%s, but %s; set at least %s, %s", set.origin, r.floor.origin, quantityOf(r.name, r.floor.amount), remedy)
		case set.amount == 0 && r.ratio.isSet():
			return misfit("%s, but %s; set more, or leave it out", set.origin, r.ratio.origin)
		}
	}
	if r.request.isSet() && r.limit.isSet() && r.ratio.isSet() && r.exceedsRatio(r.request.amount, r.limit.amount) {
		return misfit("%s and %s, but %s; request at least %s, %s",
			r.request.origin, r.limit.origin, r.ratio.origin, quantityOf(r.name, r.leastRequest(r.limit.amount)), remedy)
	}
	return nil
}

// apply moves the values that the Tenant does not set into the room.
func (r room) apply(result *corev1.ResourceRequirements) {
	request, limit := int64(fallbackStorageRequest), int64(plenty)
	value, requested := result.Requests[r.name]
	if requested {
		request = amountOf(value, scaleOf(r.name))
	}
	value, limited := result.Limits[r.name]
	// A value that admission would fill in is named too, since with several ranges it may take any one's default.
	limited = limited || r.defaultLimit.isSet() || r.ceiling.isSet() || r.ratio.isSet() ||
		r.limitQuota.isSet() && r.name != corev1.ResourceEphemeralStorage
	switch {
	case r.limit.isSet():
		limit = r.limit.amount
	case limited:
		limit = r.chooseLimit(request, amountOf(value, scaleOf(r.name)))
		result.Limits[r.name] = *quantityOf(r.name, limit)
	}
	if !r.request.isSet() && (requested || limited || r.floor.isSet()) {
		request = max(min(request, r.requestShare, limit), r.floor.amount, r.leastRequest(limit))
		result.Requests[r.name] = *quantityOf(r.name, request)
	}
}

// chooseLimit starts from Davit's default, which is 0 if it has none.
func (r room) chooseLimit(request, limit int64) int64 {
	switch {
	case limit > 0:
	case r.defaultLimit.amount > 0:
		limit = r.defaultLimit.amount
	case r.name == corev1.ResourceCPU:
		limit = fallbackCPULimit
	default:
		limit = fallbackStorageLimit
	}
	limit = min(limit, max(min(r.limitShare, r.mostLimit(r.requestShare)), r.leastLimit))
	if r.name == corev1.ResourceCPU {
		limit = min(limit, max(r.mostLimit(max(request, r.floor.amount)), modestCPU))
	}
	if r.request.isSet() {
		limit = max(min(limit, r.mostLimit(request)), request)
	}
	if r.ceiling.isSet() {
		limit = min(limit, r.ceiling.amount)
	}
	return max(limit, r.floor.amount)
}

// exceedsRatio computes as admission does, by which 11 to 10 is more than a ratio of 1.1.
func (r rules) exceedsRatio(request, limit int64) bool {
	return float64(limit)/float64(request)*1000 > float64(r.ratio.amount)
}

// leastRequest returns the smallest request that the ratio allows under a limit.
func (r rules) leastRequest(limit int64) int64 {
	if !r.ratio.isSet() {
		return 0
	}
	request := int64(math.Ceil(float64(limit) * 1000 / float64(r.ratio.amount)))
	if r.exceedsRatio(request, limit) {
		request++
	}
	return request
}

// mostLimit returns the largest limit that the ratio allows over a request.
func (r rules) mostLimit(request int64) int64 {
	if !r.ratio.isSet() {
		return plenty
	}
	limit := int64(min(float64(request)*float64(r.ratio.amount)/1000, plenty))
	if r.exceedsRatio(request, limit) {
		limit--
	}
	return limit
}
