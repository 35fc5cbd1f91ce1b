package pods

import (
	"context"
	"fmt"
	"net/netip"

	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/intstr"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/controllers/internal/owned"
)

// +kubebuilder:rbac:groups=networking.k8s.io,resources=networkpolicies,verbs=get;list;watch;create;patch;delete

// Network makes the NetworkPolicies of Davit's pods. The zero Network makes none.
type Network struct {
	// essentials let a pod reach DNS and the API server.
	essentials []networkingv1.NetworkPolicyEgressRule
}

// DiscoverNetwork returns the Network of a cluster.
//
// DNS and the API server are allowed by port alone. A resolver may run on the
// node, and Cilium matches neither a node nor the API server by address.
func DiscoverNetwork(ctx context.Context, live client.Reader) (Network, error) {
	var api corev1.Service
	if err := live.Get(ctx, client.ObjectKey{Namespace: metav1.NamespaceDefault, Name: "kubernetes"}, &api); err != nil {
		return Network{}, fmt.Errorf("finding the API server's port for NetworkPolicies: %w", err)
	}
	var anywhere, service networkingv1.NetworkPolicyEgressRule
	for _, dns := range []int32{53, 5353} { // OpenShift's resolver listens on the second.
		anywhere.Ports = append(anywhere.Ports, port(corev1.ProtocolUDP, intstr.FromInt32(dns)), TCP(dns))
	}
	// Most network plugins see a connection after its Service's address is replaced, and some before.
	for _, served := range api.Spec.Ports {
		anywhere.Ports = append(anywhere.Ports, port(corev1.ProtocolTCP, served.TargetPort))
		service.Ports = append(service.Ports, TCP(served.Port))
	}
	address, err := netip.ParseAddr(api.Spec.ClusterIP)
	if err != nil {
		return Network{}, fmt.Errorf("finding the API server's address for NetworkPolicies: %w", err)
	}
	service.To = []networkingv1.NetworkPolicyPeer{Address(address)}
	return Network{essentials: []networkingv1.NetworkPolicyEgressRule{anywhere, service}}, nil
}

func port(protocol corev1.Protocol, number intstr.IntOrString) networkingv1.NetworkPolicyPort {
	return networkingv1.NetworkPolicyPort{Protocol: &protocol, Port: &number}
}

// TCP returns a TCP port for a rule.
func TCP(number int32) networkingv1.NetworkPolicyPort {
	return port(corev1.ProtocolTCP, intstr.FromInt32(number))
}

// Range returns a range of addresses as a peer.
func Range(prefix netip.Prefix, except ...string) networkingv1.NetworkPolicyPeer {
	return networkingv1.NetworkPolicyPeer{IPBlock: &networkingv1.IPBlock{CIDR: prefix.Masked().String(), Except: except}}
}

// Address returns one address as a peer.
func Address(address netip.Addr) networkingv1.NetworkPolicyPeer {
	address = address.Unmap()
	return Range(netip.PrefixFrom(address, address.BitLen()))
}

// Policy returns a policy under which the pods with meta's labels reach DNS,
// the API server and the peers, and nothing else.
func (n Network) Policy(meta metav1.ObjectMeta, peers ...networkingv1.NetworkPolicyPeer) *networkingv1.NetworkPolicy {
	rules := append([]networkingv1.NetworkPolicyEgressRule{}, n.essentials...)
	// A rule without peers would allow every address.
	if len(peers) > 0 {
		rules = append(rules, networkingv1.NetworkPolicyEgressRule{To: peers})
	}
	return &networkingv1.NetworkPolicy{ObjectMeta: meta, Spec: networkingv1.NetworkPolicySpec{
		PodSelector: metav1.LabelSelector{MatchLabels: meta.Labels},
		PolicyTypes: []networkingv1.PolicyType{networkingv1.PolicyTypeEgress},
		Egress:      rules,
	}}
}

// Enforce applies a policy. The zero Network removes it instead, in case an
// earlier manager made it.
func (n Network) Enforce(ctx context.Context, c owned.Client, policy *networkingv1.NetworkPolicy) error {
	if n.essentials == nil {
		return c.Remove(ctx, policy)
	}
	return c.Ensure(ctx, policy)
}
