package outbound

import (
	"fmt"
	"maps"
	"net/url"
	"slices"

	"davit.dev/davit/internal/formurl"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/endpoint"
	"davit.dev/davit/runner/internal/urltemplate"
)

// target builds the URL from the template and the guest's slot values.
func (r *route) target(request guest.Request) (*url.URL, error) {
	values, err := r.slotValues(request.URLParams)
	if err != nil {
		return nil, err
	}
	target, err := r.template.Expand(values)
	if err != nil {
		return nil, fmt.Errorf("a value of urlParams %w", err)
	}
	target.RawQuery, err = r.query(request.Queries)
	return target, err
}

func (r *route) slotValues(given map[string]string) ([]string, error) {
	slots := r.template.Slots()
	for _, key := range sortedKeys(given) {
		if !slices.Contains(slots, key) {
			return nil, fmt.Errorf("unknown urlParams key %.64q; the URL's slots are %q", key, slots)
		}
	}
	values := make([]string, len(slots))
	for i, slot := range slots {
		spec := r.spec.URLParamSpecs[slot]
		if values[i] = given[slot]; values[i] == "" && spec.Default != nil {
			values[i] = *spec.Default
		}
		if err := urltemplate.CheckLength(values[i], spec.MinBytes, spec.MaxBytes); err != nil {
			return nil, fmt.Errorf("URL slot %q %w", slot, err)
		}
	}
	return values, nil
}

func (r *route) query(given map[string]string) (string, error) {
	for _, key := range sortedKeys(given) {
		takesKey := func(spec endpoint.QuerySpec) bool { return spec.Type == endpoint.QuerySlotted && spec.Slot == key }
		if !slices.ContainsFunc(r.spec.QuerySpecs, takesKey) {
			return "", fmt.Errorf("unknown queries key %.64q; no slotted query has that slot", key)
		}
	}
	var pairs []formurl.Pair
	for _, spec := range r.spec.QuerySpecs {
		value, present, err := queryValue(spec, given)
		if err != nil {
			return "", err
		}
		if present {
			pairs = append(pairs, formurl.Pair{Name: spec.Key, Value: value})
		}
	}
	return formurl.Encode(pairs), nil
}

func queryValue(spec endpoint.QuerySpec, given map[string]string) (value string, present bool, err error) {
	if spec.Type == endpoint.QueryConst {
		return *spec.Value, true, nil
	}
	allowsEmpty := spec.Mode == endpoint.QueryRequiredAllowEmpty || spec.Mode == endpoint.QueryOptionalAllowEmpty
	value, present = given[spec.Slot]
	present = present && (allowsEmpty || value != "")
	if !present && spec.Default != nil {
		value = *spec.Default
		present = allowsEmpty || value != ""
	}
	switch {
	case present:
		if err := urltemplate.CheckLength(value, spec.MinBytes, spec.MaxBytes); err != nil {
			return "", false, fmt.Errorf("query slot %q %w", spec.Slot, err)
		}
		return value, true, nil
	case spec.Mode == endpoint.QueryOptional || spec.Mode == endpoint.QueryOptionalAllowEmpty:
		return "", false, nil
	case allowsEmpty:
		return "", false, fmt.Errorf("required query slot %q is missing; pass it in queries", spec.Slot)
	}
	return "", false, fmt.Errorf("required query slot %q is missing or empty; pass it in queries", spec.Slot)
}

// sortedKeys makes the first of several faults the same on every run.
func sortedKeys[V any](fields map[string]V) []string { return slices.Sorted(maps.Keys(fields)) }
