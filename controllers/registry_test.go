package controllers_test

import (
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
	"davit.dev/davit/internal/testregistry"
)

func pulled(name, reference string) *v1alpha1.Function {
	function := newFunction(name, v1alpha1.LanguageWASM, "")
	function.Spec.SourceFrom = &v1alpha1.SourceFrom{
		OCI: &v1alpha1.OCISource{Reference: reference, SecretRef: &v1alpha1.LocalReference{Name: "pull"}},
	}
	return function
}

func login(name string, registry *testregistry.Registry) *corev1.Secret {
	secret := newCredential(name)
	secret.Data = registry.Secret
	return secret
}

func allowing(registry *testregistry.Registry) *v1alpha1.Tenant {
	tenant := newTenant()
	tenant.Spec.Registries = []string{registry.Host}
	return tenant
}

func storingIn(registry *testregistry.Registry) v1alpha1.ArtifactStore {
	return v1alpha1.ArtifactStore{OCI: &v1alpha1.OCIStore{
		Repository: registry.Host + "/store", SecretRef: &v1alpha1.LocalReference{Name: "push"},
	}}
}

// push returns the reference by digest.
func push(registry *testregistry.Registry, name string, module []byte) string {
	GinkgoHelper()
	manifest, err := registry.Remote(name).Push(ctx, module)
	Expect(err).NotTo(HaveOccurred())
	return artifact.Pin(registry.Host+"/"+name, manifest)
}

func describeLocalRegistries() {
	describeRegistryFaults()
	Context("with a registry", func() {
		var (
			registry    *testregistry.Registry
			echo, large []byte
		)
		BeforeEach(func() {
			registry = testregistry.Start(GinkgoT())
			echo = testguest.AssemblyScript(GinkgoT(), testguest.Echo)
			large = testguest.Padded(echo, 2<<20)
		})

		It("waits for the Tenant, the Secret and the module, in any order", func() {
			function := reach(create(pulled("echo", registry.Host+"/echo:1")), v1alpha1.ReasonSourceUnavailable, "spec.registries")
			create(allowing(registry))
			secret := login("pull", registry)
			labels := secret.Labels
			secret.Labels = nil
			create(secret)
			reach(function, v1alpha1.ReasonSecretUnavailable, "Secret pull", "lacks the label")
			edit(secret, func() { secret.Labels = labels })
			reach(function, v1alpha1.ReasonBuildFailed, "not found; push it")

			pinned := push(registry, "echo:1", large)
			Expect(serving(function).Status.Artifact).To(And(HaveField("OCI", pinned), HaveField("Digest", artifact.Digest(large))))
			Expect(run(function)).To(Equal("{}"))
		})

		It("resolves a tag once for each generation, and serves through an outage", func() {
			create(allowing(registry))
			create(login("pull", registry))
			first := push(registry, "echo:1", echo)
			function := serving(create(public(pulled("echo", registry.Host+"/echo:1"))))
			Expect(function.Status.ResolvedSource).To(Equal(first))

			By("keeping the digest even when it has to pull again")
			second := push(registry, "echo:1", large)
			record := await(&corev1.ConfigMap{ObjectMeta: named(function.Status.Artifact.ConfigMap)})
			remove(record)
			Eventually(latest(record)).ShouldNot(HaveField("UID", record.UID))
			Expect(serving(function).Status.Artifact.OCI).To(Equal(first))
			Expect(run(function)).To(Equal("{}"))

			registry.Down.Store(true)
			edit(function, func() { function.Spec.Description = "Echoes" })
			reach(function, v1alpha1.ReasonBuildFailed, "503")
			Expect(post(function.Status.URL)).To(Equal("{}"))
			registry.Down.Store(false)
			Expect(serving(function).Status.ResolvedSource).To(Equal(second))
		})

		It("pulls a digest ahead of the first call, and checks it once for all Functions and generations", func() {
			create(allowing(registry))
			create(login("pull", registry))
			pinned := push(registry, "echo:1", echo)
			function := serving(create(pulled("echo", pinned)))
			Eventually(registry.Downloads.Load).Should(BeEquivalentTo(2), "one for the build, and one for the runner")
			registry.Down.Store(true)
			Expect(run(function)).To(Equal("{}"))
			edit(function, func() { function.Spec.Description = "Echoes" })
			Expect(serving(function).Status.ResolvedSource).To(Equal(pinned))
			Expect(serving(create(pulled("twin", pinned))).Status.ResolvedSource).To(Equal(pinned))
		})

		It("fails for good on what is no module", func() {
			create(allowing(registry))
			create(login("pull", registry))
			reach(create(pulled("text", push(registry, "text:1", []byte("text")))), v1alpha1.ReasonCompileError, "not a WebAssembly")
		})

		It("moves modules to the Tenant's store, and leaves scripts in ConfigMaps", func() {
			tenant, store := create(allowing(registry)), testregistry.Start(GinkgoT())
			create(login("pull", registry))
			push(registry, "echo:1", large)
			copied := serving(create(pulled("copied", registry.Host+"/echo:1")))
			resolved := copied.Status.ResolvedSource
			push(registry, "echo:1", echo)

			edit(tenant, func() { tenant.Spec.Artifacts = storingIn(store) })
			built := reach(create(compiled("built", testguest.Echo)), v1alpha1.ReasonSecretUnavailable, "Secret push of the Tenant")
			create(login("push", store))
			for _, function := range []*v1alpha1.Function{copied, built} {
				Eventually(latest(function)).Should(HaveField("Status.Artifact", HaveValue(HaveField("OCI", HavePrefix(store.Host+"/store@")))))
			}
			Expect(copied.Status).To(And(HaveField("ResolvedSource", resolved), HaveField("Artifact.Digest", artifact.Digest(large))))
			registry.Down.Store(true)
			Expect([]string{run(copied), run(built)}).To(HaveEach("{}"))
			Expect(serving(create(script("script", returning(1)))).Status.Artifact.OCI).To(BeEmpty())
		})
	})
}

func describeRegistryJobs() {
	Context("a Job with a registry", func() {
		var registry *testregistry.Registry
		BeforeEach(func() {
			registry = testregistry.Start(GinkgoT())
			create(login("pull", registry))
			create(login("push", registry))
		})

		It("keeps the store's Secret from the compiler", func() {
			tenant := newTenant()
			tenant.Spec.Artifacts, tenant.Spec.Registries = storingIn(registry), []string{"reg.example:5000"}
			reach(create(tenant), v1alpha1.ReasonValid)
			pod := podOf("build", jobOf(create(compiled("add", "code"))).Spec.Template).Spec
			Expect(pod.Containers[0].VolumeMounts).To(ConsistOf(HaveField("Name", "workspace"), HaveField("Name", "source")))
			Expect(pod.Containers[1].Args).To(ContainElements("--store="+registry.Host+"/store", "--store-secret=/secrets/store"))
			Expect(await(&networkingv1.NetworkPolicy{ObjectMeta: named(pod.ServiceAccountName)}).Spec.Egress).To(ContainElement(And(
				HaveField("To", BeEmpty()),
				HaveField("Ports", ConsistOf(HaveField("Port.String()", "5000"), HaveField("Port.String()", "443"))))))
		})

		It("pulls in the manager's place, and the runner gets the way and the Secret", func() {
			create(allowing(registry))
			remote := registry.Remote("echo:1")
			pinned := push(registry, "echo:1", []byte("module"))
			function := create(pulled("echo", remote.Reference))
			job := jobOf(function)
			Expect(podOf("pull", job.Spec.Template).Spec.Containers).To(ConsistOf(HaveField("Args", ContainElement("--pull="+remote.Reference))))
			Expect(may(names.Runner, "get", "secrets", "pull")).To(BeFalse())

			By("refusing a record that has not come through the registry")
			expectGone(publish(job, "forged"))
			record, err := artifact.Route{From: &remote}.Record(ctx, recordMeta(job),
				func(module []byte) (guest.ABI, []byte, error) { return guest.ABIHandle, module, nil })
			Expect(err).NotTo(HaveOccurred())
			create(record)
			rollOut()
			Expect(serving(function).Status.Artifact.OCI).To(Equal(pinned))
			Eventually(may).WithArguments(names.Runner, "get", "secrets", "pull").Should(BeTrue())
			Expect(may(names.Runner, "get", "secrets", "push")).To(BeFalse())

			By("showing a runner's failure to load for as long as it is reported")
			Expect(may(names.Runner, "update", "functions.davit.dev", function.Name)).To(BeTrue())
			failure := artifact.LoadFailure{Record: function.Status.Artifact.ConfigMap, Cause: "it is down"}
			edit(function, func() { function.Annotations = map[string]string{names.AnnotationLoadFailure: failure.Annotation()} })
			reach(function, v1alpha1.ReasonArtifactUnavailable, failure.Cause)
			edit(function, func() { function.Annotations = nil })
			serving(function)

			address, port, _ := strings.Cut(registry.Host, ":")
			for _, name := range []string{names.Runner, job.Spec.Template.Spec.ServiceAccountName} {
				Expect(await(&networkingv1.NetworkPolicy{ObjectMeta: named(name)}).Spec.Egress).To(ContainElement(And(
					HaveField("To", ConsistOf(HaveField("IPBlock.CIDR", address+"/32"))),
					HaveField("Ports", ConsistOf(HaveField("Port.String()", port))))))
			}
		})
	})
}
