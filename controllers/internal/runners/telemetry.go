package runners

import (
	"cmp"
	"log/slog"
	"net/netip"
	"net/url"
	"strconv"
	"strings"

	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/controllers/internal/pods"
	"davit.dev/davit/internal/otlp"
)

// envNode holds the name or the address of a runner's node.
const envNode = "DAVIT_NODE_HOST"

// harmless are the variables that runners inherit as they are. Whoever may read
// a Deployment in a tenant's namespace sees them.
var harmless = []string{
	"OTEL_TRACES_SAMPLER", "OTEL_TRACES_SAMPLER_ARG",
	"OTEL_EXPORTER_OTLP_TIMEOUT", "OTEL_EXPORTER_OTLP_TRACES_TIMEOUT",
	"OTEL_BSP_SCHEDULE_DELAY", "OTEL_BSP_EXPORT_TIMEOUT", "OTEL_BSP_MAX_QUEUE_SIZE", "OTEL_BSP_MAX_EXPORT_BATCH_SIZE",
}

// Telemetry is what runner pods need to export traces. With the zero value they export none.
type Telemetry struct {
	environment []corev1.EnvVar
	egress      []networkingv1.NetworkPolicyEgressRule
}

// InheritTelemetry takes the OpenTelemetry variables of the manager's environ,
// less the collector's credentials and whatever differs from one manager pod to
// the next, which would roll every runner. It logs what it leaves out.
func InheritTelemetry(environ []string, logger *slog.Logger) Telemetry {
	own := readVariables(environ)
	getenv := func(name string) string { return own[name] }
	collector, err := otlp.ReadCollector(getenv)
	if err != nil {
		logger.Error("traces are off", "error", err)
	}
	if collector == nil {
		return Telemetry{}
	}
	target := collector.URL
	if len(collector.Header) > 0 || target.User != nil || target.RawQuery != "" {
		logger.Warn("runners get no OTLP headers, and no user or query of the endpoint, since tenants could read them; " +
			"name a collector in the cluster that adds the credentials")
	}
	bare := url.URL{Scheme: target.Scheme, Host: target.Host, Path: target.Path}
	var telemetry Telemetry
	peer, found := collectorPeer(target.Hostname())
	if path := own.nodeField(target.Hostname()); path != "" {
		// Each node has an agent, so a runner uses that of its own. A policy
		// cannot shut a pod off from its node, but may from the pod behind a host port.
		telemetry.environment = []corev1.EnvVar{{Name: envNode, ValueFrom: field(path)}}
		bare.Host = strings.Replace(bare.Host, target.Hostname(), "$("+envNode+")", 1)
		peer, found = networkingv1.NetworkPolicyPeer{NamespaceSelector: &metav1.LabelSelector{}}, true
	}
	telemetry.environment = append(telemetry.environment, corev1.EnvVar{Name: otlp.EnvTracesEndpoint, Value: bare.String()})
	for _, name := range harmless {
		if value := getenv(name); value != "" {
			telemetry.environment = append(telemetry.environment, corev1.EnvVar{Name: name, Value: value})
		}
	}
	shared, dropped := own.sharedAttributes()
	if shared != "" {
		telemetry.environment = append(telemetry.environment, corev1.EnvVar{Name: envAttributes, Value: shared})
	}
	if len(dropped) > 0 {
		logger.Info("runners do not get the resource attributes that describe the manager's pod", "attributes", dropped)
	}

	port, err := strconv.ParseUint(cmp.Or(target.Port(), map[string]string{"http": "80", "https": "443"}[target.Scheme]), 10, 16)
	if !found || err != nil || port == 0 {
		logger.Warn("the runners' NetworkPolicy does not allow the collector; name it as SERVICE.NAMESPACE.svc:PORT, or add a policy",
			"collector", target.Host)
		return telemetry
	}
	telemetry.egress = []networkingv1.NetworkPolicyEgressRule{{
		To:    []networkingv1.NetworkPolicyPeer{peer},
		Ports: []networkingv1.NetworkPolicyPort{pods.TCP(int32(port))},
	}}
	return telemetry
}

// collectorPeer knows addresses and Services. Any other name could be allowed
// only together with the whole internet.
func collectorPeer(host string) (networkingv1.NetworkPolicyPeer, bool) {
	if address, err := netip.ParseAddr(host); err == nil {
		return pods.Address(address), true
	}
	parts := strings.Split(strings.ToLower(host), ".")
	if len(parts) < 3 || parts[2] != "svc" {
		return networkingv1.NetworkPolicyPeer{}, false
	}
	return networkingv1.NetworkPolicyPeer{
		NamespaceSelector: &metav1.LabelSelector{MatchLabels: map[string]string{corev1.LabelMetadataName: parts[1]}},
	}, true
}
