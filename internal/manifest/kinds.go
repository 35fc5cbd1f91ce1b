package manifest

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/client-go/kubernetes/scheme"

	"davit.dev/davit/api/v1alpha1"
)

var ownKinds = []string{"Function", "EndpointConfig", "Execution", "CronExecution", "Tenant"}

// add sorts a document into the Set. What it passes over is surely someone
// else's, and not a misspelling of what it would take.
func (r reader) add(doc document) error {
	if doc.value == nil {
		return nil
	}
	content, _ := doc.value.(map[string]any)
	object := &unstructured.Unstructured{Object: content}
	apiVersion, kind := object.GetAPIVersion(), object.GetKind()
	switch {
	case apiVersion == "" || kind == "":
		return doc.faultf("", "this is not a Kubernetes object: it needs apiVersion and kind")
	case kind == "List", strings.HasSuffix(kind, "List") && (object.IsList() || apiVersion == v1alpha1.GroupVersion.String()):
		return r.addItems(doc, object)
	case apiVersion == v1alpha1.GroupVersion.String():
		return r.addOwn(doc, object)
	case meansOurs(apiVersion, kind):
		return doc.faultf("apiVersion", "unknown apiVersion %q; use %s", apiVersion, v1alpha1.GroupVersion)
	case strings.Contains(apiVersion, "/"):
	case apiVersion != "v1":
		return doc.faultf("apiVersion", "unknown apiVersion %q; use v1, or a group and a version", apiVersion)
	case kind == "Secret":
		return addObject(r, &r.Secrets, doc, object)
	case kind == "ConfigMap":
		return addObject(r, &r.ConfigMaps, doc, object)
	case !scheme.Scheme.Recognizes(corev1.SchemeGroupVersion.WithKind(kind)):
		return doc.faultf("kind", "unknown kind %q in v1; check its spelling and the apiVersion", kind)
	}
	r.others++
	return nil
}

func (r reader) addOwn(doc document, object *unstructured.Unstructured) error {
	switch object.GetKind() {
	case "Function":
		return addObject(r, &r.Functions, doc, object)
	case "EndpointConfig":
		return addObject(r, &r.EndpointConfigs, doc, object)
	case "Execution":
		return addObject(r, &r.Executions, doc, object)
	case "CronExecution":
		return addObject(r, &r.CronExecutions, doc, object)
	case "Tenant":
		return addObject(r, &r.Tenants, doc, object)
	}
	return doc.faultf("kind", "unknown kind %q; use one of %s", object.GetKind(), strings.Join(ownKinds, ", "))
}

// meansOurs tells a slip in our apiVersion from other projects' Functions and Tenants.
func meansOurs(apiVersion, kind string) bool {
	group, _, _ := strings.Cut(strings.ToLower(apiVersion), "/")
	if group == v1alpha1.GroupVersion.Group {
		return true
	}
	if !slices.Contains(ownKinds, kind) {
		return false
	}
	// A custom kind's group has a dot. One slip leaves the start or the end of ours intact.
	ours := v1alpha1.GroupVersion.Group
	return !strings.Contains(group, ".") || strings.HasPrefix(group, "davit") ||
		len(group) <= len(ours)+1 && sharedEnds(group, ours) >= len(ours)-2
}

// sharedEnds counts the bytes that two texts have in common at their start and at their end.
func sharedEnds(a, b string) int {
	start, end, most := 0, 0, min(len(a), len(b))
	for start < most && a[start] == b[start] {
		start++
	}
	for start+end < most && a[len(a)-1-end] == b[len(b)-1-end] {
		end++
	}
	return start + end
}

func (r reader) addItems(doc document, list *unstructured.Unstructured) error {
	var faults []error
	for _, key := range slices.Sorted(maps.Keys(list.Object)) {
		if !slices.Contains([]string{"apiVersion", "kind", "metadata", "items"}, key) {
			faults = append(faults, doc.faultf(key, "%s: %s", list.GetKind(), unknownField(key).message))
		}
	}
	items, isList := list.Object["items"].([]any)
	if !isList && list.Object["items"] != nil {
		faults = append(faults, doc.faultf("items", "%s: items must be a list", list.GetKind()))
	}
	for i, value := range items {
		// The items of a typed list, as an API server sends it, may leave out their type.
		if item, isObject := value.(map[string]any); isObject && item["kind"] == nil && item["apiVersion"] == nil {
			item["apiVersion"], item["kind"] = list.GetAPIVersion(), strings.TrimSuffix(list.GetKind(), "List")
		}
		part := doc.part(fmt.Sprintf("items[%d]", i))
		part.value = value
		if item, _ := value.(map[string]any); value == nil || item["items"] != nil {
			faults = append(faults, part.faultf("", "%s: kubectl takes no item that is empty or another list; remove it, or move its items up", list.GetKind()))
		} else {
			faults = append(faults, r.add(part))
		}
	}
	return errors.Join(faults...)
}
