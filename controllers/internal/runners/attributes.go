package runners

import (
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

const envAttributes = "OTEL_RESOURCE_ATTRIBUTES"

var (
	// instanceKey matches the attributes that OpenTelemetry defines for one pod, its owners, its node or its process.
	instanceKey = regexp.MustCompile(`^(k8s\.(pod|container|replicaset|deployment|node)|container|host|process|os|service\.instance)\.` +
		`|^cloud\.(availability_zone|resource_id)$`)
	// instanceVariable matches the usual names of variables from the downward API, and HOSTNAME.
	instanceVariable = regexp.MustCompile(`(?:^|_)(POD|NODE|HOST|INSTANCE)(?:_?(NAME|UID|ID|IPS?|ADDR|ADDRESS))$|(?:^|_)(?:POD|NODE)$`)
)

// variables are the manager's environment. The kubelet has replaced each
// $(NAME) in them, so a value can be traced to its source only by its text.
type variables map[string]string

func readVariables(environ []string) variables {
	all := variables{}
	for _, entry := range environ {
		name, value, _ := strings.Cut(entry, "=")
		all[name] = value
	}
	return all
}

// sharedAttributes returns the resource attributes that hold for runners too, and the keys of the others.
func (v variables) sharedAttributes() (shared string, dropped []string) {
	var kept []string
	for attribute := range strings.SplitSeq(v[envAttributes], ",") {
		key, value, _ := strings.Cut(attribute, "=")
		if decoded, err := url.PathUnescape(value); err == nil {
			value = decoded
		}
		if key = strings.TrimSpace(key); instanceKey.MatchString(key) || v.namesInstance(value) {
			dropped = append(dropped, key)
		} else if key != "" {
			kept = append(kept, attribute)
		}
	}
	return strings.Join(kept, ","), dropped
}

// namesInstance reports whether a text holds the name, id or address of this pod or its node, as a whole word.
func (v variables) namesInstance(text string) bool {
	for name, value := range v {
		if value == "" || !instanceVariable.MatchString(name) {
			continue
		}
		if found, _ := regexp.MatchString(`(^|[^[:alnum:]])`+regexp.QuoteMeta(value)+`([^[:alnum:]]|$)`, text); found {
			return true
		}
	}
	return false
}

// nodeField returns the field of a pod that names its node as host names the manager's, or "".
func (v variables) nodeField(host string) string {
	for _, name := range slices.Sorted(maps.Keys(v)) {
		parts := instanceVariable.FindStringSubmatch(name)
		switch {
		case v[name] != host || parts == nil:
		case parts[1] == "NODE" && parts[2] == "NAME":
			return "spec.nodeName"
		case (parts[1] == "NODE" || parts[1] == "HOST") && parts[2] == "IP":
			return "status.hostIP"
		}
	}
	return ""
}
