package controllers_test

import (
	"net/url"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	networkingv1 "k8s.io/api/networking/v1"
	"k8s.io/apimachinery/pkg/labels"

	"davit.dev/davit/api/v1alpha1"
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
	api, err := url.Parse(env.Config.Host)
	Expect(err).NotTo(HaveOccurred())
	return ConsistOf(append(more, "UDP 53", "TCP 53", "UDP 5353", "TCP 5353", "TCP "+api.Port()))
}

// describeNetworkPolicies takes a function that restarts the manager with or without them.
func describeNetworkPolicies(restart func(disabled bool)) {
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

		It("is removed once the platform turns them off", func() {
			create(newFunction("add", v1alpha1.LanguageAssemblyScript, "source"))
			runners, builders := await(networkPolicy(names.Runner)), await(networkPolicy("davit-builder"))
			restart(true)
			DeferCleanup(restart, false)
			expectGone(runners, builders)
		})
	})
}
