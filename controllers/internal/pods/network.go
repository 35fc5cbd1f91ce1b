package pods

import (
	"context"
	"net/netip"
	"slices"

	corev1 "k8s.io/api/core/v1"
	discoveryv1 "k8s.io/api/discovery/v1"
	networkingv1 "k8s.io/api/networking/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/intstr"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"davit.dev/davit/controllers/internal/owned"
)

// +kubebuilder:rbac:groups=networking.k8s.io,resources=networkpolicies,verbs=get;list;watch;create;patch;delete

// Network enforces the NetworkPolicies of Davit's pods. The zero Network enforces none.
type Network struct {
	api *apiServer
}

// dns is allowed by port alone, since a resolver may run on the node.
func dns() (rule networkingv1.NetworkPolicyEgressRule) {
	for _, number := range []int32{53, 5353} { // OpenShift's resolver listens on the second.
		rule.Ports = append(rule.Ports, port(corev1.ProtocolUDP, intstr.FromInt32(number)), TCP(number))
	}
	return rule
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

// Policy returns a policy under which the pods with meta's labels reach the peers, and nothing else.
func Policy(meta metav1.ObjectMeta, peers ...networkingv1.NetworkPolicyPeer) *networkingv1.NetworkPolicy {
	rules := []networkingv1.NetworkPolicyEgressRule{}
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

// Enforce adds DNS and the API server to a policy, and applies it. The zero
// Network removes it instead, in case an earlier manager made it.
func (n Network) Enforce(ctx context.Context, c owned.Client, policy *networkingv1.NetworkPolicy) error {
	if n.api == nil {
		return c.Remove(ctx, policy)
	}
	api, err := n.api.rules(ctx)
	if err != nil {
		return err
	}
	policy.Spec.Egress = slices.Concat([]networkingv1.NetworkPolicyEgressRule{dns()}, api, policy.Spec.Egress)
	return c.Ensure(ctx, policy)
}

// Changes returns sources that fire when every policy must be enforced again.
func (n Network) Changes(requests func(context.Context) []reconcile.Request) []source.Source {
	if n.api == nil {
		return nil
	}
	all := func(ctx context.Context, _ client.Object) []reconcile.Request { return requests(ctx) }
	return []source.Source{source.Kind[client.Object](n.api.cache, &discoveryv1.EndpointSlice{}, handler.EnqueueRequestsFromMapFunc(all))}
}
