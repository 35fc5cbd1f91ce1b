package pods

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"

	networkingv1 "k8s.io/api/networking/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
)

const httpsPort = 443

// Registries returns the rules that let a pod reach a Tenant's registries. A
// name is allowed by port alone: it may lead to a private address, and may send
// a client on to other hosts for tokens and content.
func Registries(tenant v1alpha1.TenantSpec) []networkingv1.NetworkPolicyEgressRule {
	registries := slices.Clone(tenant.Registries)
	if store := tenant.Artifacts.OCI; store != nil {
		registries = append(registries, artifact.Registry(store.Repository))
	}
	slices.Sort(registries)
	var rules []networkingv1.NetworkPolicyEgressRule
	for _, registry := range slices.Compact(registries) {
		host, portText, _ := strings.Cut(registry, ":")
		number, err := strconv.ParseUint(portText, 10, 16)
		if err != nil || number == 0 {
			number = httpsPort
		}
		rule := networkingv1.NetworkPolicyEgressRule{Ports: []networkingv1.NetworkPolicyPort{TCP(int32(number))}}
		if address, err := netip.ParseAddr(host); err == nil {
			rule.To = []networkingv1.NetworkPolicyPeer{Address(address)}
		} else if number != httpsPort {
			rule.Ports = append(rule.Ports, TCP(httpsPort))
		}
		rules = append(rules, rule)
	}
	return rules
}
