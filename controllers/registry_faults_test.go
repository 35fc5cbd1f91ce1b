package controllers_test

import (
	"fmt"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/testguest"
	"davit.dev/davit/internal/testregistry"
)

func describeRegistryFaults() {
	Context("with a registry that changes", func() {
		var (
			registry *testregistry.Registry
			tenant   *v1alpha1.Tenant
			secret   *corev1.Secret
			echo     []byte
			function *v1alpha1.Function
		)
		// restartRunner makes an edit of the Tenant that a running runner cannot follow.
		restartRunner := func() {
			edit(tenant, func() { tenant.Spec.Egress.Hosts = []string{fmt.Sprintf("host%d.example", tenant.Generation)} })
			reach(tenant, v1alpha1.ReasonValid)
		}
		useStore := func() (store *testregistry.Registry) {
			store = testregistry.Start(GinkgoT())
			store.ImmutableTags.Store(true)
			create(login("push", store))
			edit(tenant, func() { tenant.Spec.Artifacts = storingIn(store) })
			Eventually(latest(function)).Should(HaveField("Status.Artifact.OCI", HavePrefix(store.Host)))
			serving(function)
			return store
		}
		expectRecovery := func() {
			GinkgoHelper()
			Expect(run(serving(function))).To(Equal("{}"))
			Eventually(func() (string, error) {
				return env.Kubectl(ctx, "", "get", "function", function.Name, "-n", namespace, "-o=jsonpath={.metadata.annotations}")
			}).ShouldNot(ContainSubstring(names.AnnotationLoadFailure))
		}
		BeforeEach(func() {
			registry, echo = testregistry.Start(GinkgoT()), testguest.AssemblyScript(GinkgoT(), testguest.Echo)
			tenant, secret = create(allowing(registry)), create(login("pull", registry))
			push(registry, "echo:1", echo)
			function = serving(create(pulled("echo", registry.Host+"/echo:1")))
		})

		It("pushes nothing for an edit that changes no code", func() {
			store := useStore()
			store.Writes.Store(0)
			edit(function, func() { function.Spec.Description = "Echoes" })
			Expect(run(serving(function))).To(Equal("{}"))
			Expect(store.Writes.Load()).To(BeZero())
		})

		It("is not Ready once a new runner finds the module collected, until the tag is resolved again", func() {
			moved := push(registry, "echo:1", testguest.Padded(echo, 1))
			Expect(registry.Collect(echo)).To(BeTrue())
			restartRunner()
			reach(function, v1alpha1.ReasonArtifactUnavailable, artifact.Digest(echo), "not found", "edit the Function's spec")
			Expect(function.Generation).To(BeEquivalentTo(1))

			edit(function, func() { function.Spec.Description = "Echoes" })
			Expect(serving(function).Status.ResolvedSource).To(Equal(moved))
			expectRecovery()
		})

		It("follows a revoked login and a deleted Secret, and is Ready again with no edit", func() {
			registry.Revoked.Store(true)
			restartRunner()
			reach(function, v1alpha1.ReasonArtifactUnavailable, "401", "check the login")
			remove(secret)
			reach(function, v1alpha1.ReasonSecretUnavailable)
			registry.Revoked.Store(false)
			create(login("pull", registry))
			expectRecovery()
		})

		It("says how to put a lost module back in the store", func() {
			Expect(useStore().Collect(echo)).To(BeTrue())
			restartRunner()
			record := function.Status.Artifact.ConfigMap
			reach(function, v1alpha1.ReasonArtifactUnavailable, "delete ConfigMap "+record)
			remove(&corev1.ConfigMap{ObjectMeta: named(record)})
			expectRecovery()
		})
	})
}
