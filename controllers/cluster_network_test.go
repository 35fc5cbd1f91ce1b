package controllers_test

import (
	"net/url"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	discoveryv1 "k8s.io/api/discovery/v1"
	networkingv1 "k8s.io/api/networking/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers"
	"davit.dev/davit/internal/names"
)

func networkPolicy(name string) *networkingv1.NetworkPolicy {
	return &networkingv1.NetworkPolicy{ObjectMeta: named(name)}
}

// destinations lists where a policy lets pods connect: whole ranges, every pod, or ports anywhere.
func destinations(name string) func() ([]string, error) {
	return func() (open []string, err error) {
		policy, err := latest(networkPolicy(name))()
		for _, rule := range policy.Spec.Egress {
			Expect(len(rule.To)+len(rule.Ports)).NotTo(BeZero(), "an empty rule allows everything")
			for _, port := range rule.Ports {
				if len(rule.To) == 0 {
					open = append(open, string(*port.Protocol)+" "+port.Port.String())
				}
			}
			for _, peer := range rule.To {
				if peer.IPBlock == nil {
					open = append(open, "pods")
				} else if len(rule.Ports) == 0 {
					open = append(open, peer.IPBlock.CIDR)
				}
			}
		}
		return open, err
	}
}

func essentialsAnd(more ...string) OmegaMatcher {
	return ConsistOf(append(more, "UDP 53", "TCP 53", "UDP 5353", "TCP 5353"))
}

// addressesOn443 lists the single addresses at which a policy opens that port.
func addressesOn443(name string) ([]string, error) {
	var open []string
	policy, err := latest(networkPolicy(name))()
	for _, rule := range policy.Spec.Egress {
		if len(rule.Ports) == 1 && rule.Ports[0].Port.IntValue() == 443 {
			for _, peer := range rule.To {
				open = append(open, peer.IPBlock.CIDR)
			}
		}
	}
	return open, err
}

// describeNetworkPolicies takes a function that restarts the manager with other options.
func describeNetworkPolicies(restart func(controllers.Options)) {
	Context("a NetworkPolicy", func() {
		It("opens no more to a runner than its Tenant's allowlist can lead to", func() {
			create(script("greet", returning(1)))
			Eventually(destinations(names.Runner)).Should(essentialsAnd())
			Expect(await(networkPolicy(names.Runner)).Spec.PodSelector.MatchLabels).To(Equal(runnerDeployment().Spec.Template.Labels))

			internet := []string{"0.0.0.0/0", "2000::/3", "64:ff9b::/96"}
			tenant := create(newTenant("a.example"))
			Eventually(destinations(names.Runner)).Should(essentialsAnd(internet...))
			Expect(await(networkPolicy(names.Runner)).Spec.Egress).To(ContainElement(HaveField("To",
				ContainElement(HaveField("IPBlock.Except", ContainElements("10.0.0.0/8", "169.254.0.0/16"))))))

			edit(tenant, func() { tenant.Spec.Egress.CIDRs = []string{"10.96.0.1/12"} })
			Eventually(destinations(names.Runner)).Should(essentialsAnd(append(internet, "10.96.0.0/12", "pods")...))
			edit(tenant, func() { tenant.Spec.Egress.Hosts = []string{"10.1.2.3", "fd00::1"} })
			Eventually(destinations(names.Runner)).Should(essentialsAnd("10.1.2.3/32", "fd00::1/128", "pods"))
		})

		It("shuts a build pod in whatever the Tenant allows, and goes with the last Function", func() {
			create(newTenant("a.example"))
			function := create(newFunction("add", v1alpha1.LanguageAssemblyScript, "source"))
			pod := nextJob(nil).Spec.Template
			policy := await(networkPolicy("davit-builder"))
			Expect(destinations(policy.Name)()).To(essentialsAnd())
			Expect(policy.Spec.PolicyTypes).To(ConsistOf(networkingv1.PolicyTypeIngress, networkingv1.PolicyTypeEgress))
			Expect(policy.Spec.Ingress).To(BeEmpty())
			Expect(labels.SelectorFromSet(policy.Spec.PodSelector.MatchLabels).Matches(labels.Set(pod.Labels))).To(BeTrue())

			runners := await(networkPolicy(names.Runner))
			remove(function)
			expectGone(policy, runners)
		})

		It("opens port 443 only at the API server's addresses, and follows them", func() {
			service := await(&corev1.Service{ObjectMeta: metav1.ObjectMeta{Namespace: "default", Name: "kubernetes"}}).Spec.ClusterIP + "/32"
			slice := func(namespace, address string) *discoveryv1.EndpointSlice {
				return &discoveryv1.EndpointSlice{
					ObjectMeta: metav1.ObjectMeta{
						Namespace: namespace, Name: "managed", Labels: map[string]string{discoveryv1.LabelServiceName: "kubernetes"},
					},
					AddressType: discoveryv1.AddressTypeIPv4,
					Endpoints:   []discoveryv1.Endpoint{{Addresses: []string{address}}},
					Ports:       []discoveryv1.EndpointPort{{Port: new(int32(443))}},
				}
			}
			create(slice(namespace, "192.0.2.99")) // A tenant's own opens nothing.
			managed := create(slice("default", "192.0.2.1"))
			DeferCleanup(remove, managed)
			reach(create(compiled("add", "code")), v1alpha1.ReasonCompiling)
			expect := func(address string) {
				GinkgoHelper()
				for _, name := range []string{names.Runner, "davit-builder"} {
					Eventually(destinations(name)).Should(essentialsAnd())
					Eventually(addressesOn443).WithArguments(name).Should(ConsistOf(service, address))
				}
			}
			expect("192.0.2.1/32")
			edit(managed, func() { managed.Endpoints[0].Addresses = []string{"192.0.2.2"} })
			expect("192.0.2.2/32")
		})

		It("opens the API server's port at any address if the platform asks for that", func() {
			api, err := url.Parse(env.Config.Host)
			Expect(err).NotTo(HaveOccurred())
			options := clusterOptions
			options.APIServerByPort = true
			restart(options)
			DeferCleanup(restart, clusterOptions)
			create(compiled("add", "code"))
			Eventually(destinations(names.Runner)).Should(essentialsAnd("TCP " + api.Port()))
			Eventually(destinations("davit-builder")).Should(essentialsAnd("TCP " + api.Port()))
		})

		It("is removed once the platform turns them off", func() {
			create(newFunction("add", v1alpha1.LanguageAssemblyScript, "source"))
			runners, builders := await(networkPolicy(names.Runner)), await(networkPolicy("davit-builder"))
			options := clusterOptions
			options.DisableNetworkPolicies = true
			restart(options)
			DeferCleanup(restart, clusterOptions)
			expectGone(runners, builders)
		})
	})
}
