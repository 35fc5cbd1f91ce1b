package runners

import (
	"net/netip"
	"slices"

	networkingv1 "k8s.io/api/networking/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/pods"
)

// internet leaves out the ranges in which clusters and clouds keep their own
// services. The egress guard, which is the first line, refuses more.
var internet = []networkingv1.NetworkPolicyPeer{
	pods.Range(netip.MustParsePrefix("0.0.0.0/0"),
		"10.0.0.0/8", "100.64.0.0/10", "168.63.129.16/32", "169.254.0.0/16", "172.16.0.0/12", "192.0.0.0/24",
		"192.168.0.0/16", "198.18.0.0/15", "240.0.0.0/4"),
	pods.Range(netip.MustParsePrefix("2000::/3")),
	pods.Range(netip.MustParsePrefix("64:ff9b::/96")), // NAT64
}

// peers returns where an allowlist can lead.
func peers(egress v1alpha1.Egress) []networkingv1.NetworkPolicyPeer {
	var listed []networkingv1.NetworkPolicyPeer
	named := false
	for _, host := range egress.Hosts {
		if address, err := netip.ParseAddr(host); err == nil {
			listed = append(listed, pods.Address(address))
		} else {
			named = true
		}
	}
	for _, cidr := range egress.CIDRs {
		if prefix, err := netip.ParsePrefix(cidr); err == nil && named {
			listed = append(listed, pods.Range(prefix))
		}
	}
	// A listed address may be a Service's. Network plugins see the pod behind it,
	// and Cilium never matches a pod by address.
	if len(listed) > 0 {
		listed = append(listed, networkingv1.NetworkPolicyPeer{NamespaceSelector: &metav1.LabelSelector{}})
	}
	if named {
		return slices.Concat(internet, listed)
	}
	return listed
}
