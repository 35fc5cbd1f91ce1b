package pods

import (
	"context"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"sync"

	corev1 "k8s.io/api/core/v1"
	discoveryv1 "k8s.io/api/discovery/v1"
	networkingv1 "k8s.io/api/networking/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/fields"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/runtime/schema"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
)

// +kubebuilder:rbac:groups=discovery.k8s.io,resources=endpointslices,verbs=list;watch

const apiServiceName = "kubernetes"

// APIServerEndpoints limits a cache's EndpointSlices to those of the API server.
func APIServerEndpoints() cache.ByObject {
	return cache.ByObject{
		Field: fields.OneTermEqualSelector("metadata.namespace", metav1.NamespaceDefault),
		Label: labels.SelectorFromSet(labels.Set{discoveryv1.LabelServiceName: apiServiceName}),
	}
}

// DiscoverNetwork returns the Network of a manager's cluster, whose cache must
// keep to APIServerEndpoints. byPort allows the API server's port at any
// address, for network plugins that cannot match its own.
func DiscoverNetwork(ctx context.Context, manager ctrl.Manager, byPort bool) (Network, error) {
	api := &apiServer{cache: manager.GetCache(), byPort: byPort}
	key := client.ObjectKey{Namespace: metav1.NamespaceDefault, Name: apiServiceName}
	if err := manager.GetAPIReader().Get(ctx, key, &api.service); err != nil {
		return Network{}, fmt.Errorf("finding the API server's Service for NetworkPolicies: %w", err)
	}
	// The symptom would be runners that never get ready.
	if _, err := manager.GetRESTMapper().RESTMapping(schema.GroupKind{Group: "cilium.io", Kind: "CiliumNode"}); err == nil && !byPort {
		manager.GetLogger().Info("By default Cilium does not match the API server by address; " +
			"if runners and builds cannot reach it, pass --api-server-by-port (networkPolicies.apiServerByPort in the chart)")
	}
	return Network{api: api}, nil
}

// apiServer knows where pods reach the API server.
type apiServer struct {
	cache   cache.Cache
	service corev1.Service
	byPort  bool

	mutex     sync.Mutex
	endpoints []networkingv1.NetworkPolicyEgressRule
}

// rules allow the Service and its endpoints: most network plugins see a
// connection after the Service's address is replaced, and some before.
func (a *apiServer) rules(ctx context.Context) ([]networkingv1.NetworkPolicyEgressRule, error) {
	rules := serviceRules(&a.service, a.byPort)
	a.mutex.Lock()
	defer a.mutex.Unlock()
	var list discoveryv1.EndpointSliceList
	if err := a.cache.List(ctx, &list); err != nil {
		return nil, fmt.Errorf("listing the API server's endpoints: %w", err)
	}
	// A lone API server withdraws its address while it restarts, and nothing can be written then.
	if current := endpointRules(list.Items); len(current) > 0 {
		a.endpoints = current
	}
	return append(rules, a.endpoints...), nil
}

func serviceRules(service *corev1.Service, byPort bool) []networkingv1.NetworkPolicyEgressRule {
	var virtual, anywhere networkingv1.NetworkPolicyEgressRule
	for _, served := range service.Spec.Ports {
		virtual.Ports = append(virtual.Ports, TCP(served.Port))
		anywhere.Ports = append(anywhere.Ports, port(corev1.ProtocolTCP, served.TargetPort))
	}
	virtual.To = addresses(service.Spec.ClusterIPs)
	var rules []networkingv1.NetworkPolicyEgressRule
	if len(virtual.To) > 0 {
		rules = append(rules, virtual)
	}
	if byPort && len(anywhere.Ports) > 0 {
		rules = append(rules, anywhere)
	}
	return rules
}

func endpointRules(all []discoveryv1.EndpointSlice) []networkingv1.NetworkPolicyEgressRule {
	slices.SortFunc(all, func(a, b discoveryv1.EndpointSlice) int { return strings.Compare(a.Name, b.Name) })
	var rules []networkingv1.NetworkPolicyEgressRule
	for _, slice := range all {
		var listed []string
		for _, endpoint := range slice.Endpoints {
			listed = append(listed, endpoint.Addresses...)
		}
		rule := networkingv1.NetworkPolicyEgressRule{To: addresses(listed)}
		for _, served := range slice.Ports {
			if served.Port != nil {
				rule.Ports = append(rule.Ports, TCP(*served.Port))
			}
		}
		// A rule that lacks either would allow all of that kind.
		if len(rule.To) > 0 && len(rule.Ports) > 0 {
			rules = append(rules, rule)
		}
	}
	return rules
}

// addresses returns the IP addresses among texts, in an order that does not depend on theirs.
func addresses(texts []string) (peers []networkingv1.NetworkPolicyPeer) {
	for _, text := range slices.Compact(slices.Sorted(slices.Values(texts))) {
		if address, err := netip.ParseAddr(text); err == nil {
			peers = append(peers, Address(address))
		}
	}
	return peers
}
