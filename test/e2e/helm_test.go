//go:build e2e

package e2e

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/test/e2e/internal/harness"
)

const chartFolder = "../../config/chart"

// These specs take the node's Davit away, CRDs included, and end by putting it back from the single file.
var _ = Describe("The Helm chart", Ordered, Serial, harness.OwnNode, func() {
	const (
		ours        = "--selector=app.kubernetes.io/part-of=davit"
		functionCRD = "crd/functions.davit.dev"
	)
	var (
		system, tenant      *harness.Namespace
		image, builderImage string
	)
	kubectl := func(ctx context.Context, stdin string, args ...string) string {
		GinkgoHelper()
		output, err := cluster.Kubectl(ctx, stdin, args...)
		Expect(err).NotTo(HaveOccurred())
		return output
	}
	helm := func(ctx context.Context, args ...string) {
		GinkgoHelper()
		args = append(args, "--kube-context", os.Getenv("E2E_CONTEXT"), "--namespace", system.Name, "--wait", "--timeout=2m")
		output, err := exec.CommandContext(ctx, "../../bin/helm", args...).CombinedOutput()
		Expect(err).NotTo(HaveOccurred(), "%s", output)
	}
	imageValue := func(key, reference string) string {
		repository, tag, _ := strings.Cut(reference, ":")
		return "--set-string=" + key + ".repository=" + repository + "," + key + ".tag=" + tag
	}
	expectToServe := func(ctx context.Context, greeting string) {
		GinkgoHelper()
		Expect(tenant.Apply(ctx, harness.Function("greet", v1alpha1.LanguageJavaScript, "export default () => '"+greeting+"'"))).To(Succeed())
		tenant.AwaitReady(ctx, "greet")
		Expect(tenant.Execute(ctx, "greet", "{}")).To(harness.CompleteWith(`"` + greeting + `"`))
	}
	installFromFile := func(ctx context.Context) {
		GinkgoHelper()
		file, err := os.ReadFile("../../config/install.yaml")
		Expect(err).NotTo(HaveOccurred())
		kubectl(ctx, strings.NewReplacer("davit:dev", image, "davit-builder:dev", builderImage).Replace(string(file)), "apply", "--filename=-")
		kubectl(ctx, "", "rollout", "status", "--namespace=davit-system", "deployment/davit-manager", "--timeout=2m")
	}

	BeforeAll(func(ctx SpecContext) {
		cluster.Node()
		variable := func(name string) string {
			return kubectl(ctx, "", "get", "--namespace=davit-system", "deployment/davit-manager",
				`--output=jsonpath={..env[?(@.name=="`+name+`")].value}`)
		}
		image, builderImage = variable("DAVIT_RUNNER_IMAGE"), variable("DAVIT_BUILDER_IMAGE")
		system, tenant = cluster.Namespace(ctx), cluster.Namespace(ctx)

		DeferCleanup(installFromFile)
		kubectl(ctx, "", "delete", "--namespace=davit-system", "deployment/davit-manager", "--cascade=foreground")
		kubectl(ctx, "", "delete", "crds,clusterroles,clusterrolebindings,validatingadmissionpolicies,validatingadmissionpolicybindings", ours)
	})

	It("installs a Davit that works, in any namespace", func(ctx SpecContext) {
		older := GinkgoT().TempDir()
		Expect(os.CopyFS(older, os.DirFS(chartFolder))).To(Succeed())
		path := filepath.Join(older, "generated/apiextensions.k8s.io_v1_customresourcedefinition_functions.davit.dev.yaml")
		crd, err := os.ReadFile(path)
		Expect(err).NotTo(HaveOccurred())
		Expect(os.WriteFile(path, []byte(strings.Replace(string(crd), "- fn\n", "- older\n", 1)), 0o600)).To(Succeed())

		helm(ctx, "install", "davit", older, imageValue("image", image), imageValue("builderImage", builderImage))
		Expect(kubectl(ctx, "", "get", functionCRD, "--output=jsonpath={.spec.names.shortNames[*]}")).To(Equal("older"))
		Expect(tenant.Apply(ctx, harness.Tenant("egress: {hosts: [api.example.com]}"),
			harness.EndpointConfig("api", "method: GET", "urlTemplate: https://api.example.com/"))).To(Succeed())
		expectToServe(ctx, "installed")
		Expect(tenant.Names(ctx, "networkpolicy/davit-runner")).To(HaveLen(1))
	})

	It("upgrades the CRDs, the manager and the runners", func(ctx SpecContext) {
		for _, namespace := range []*harness.Namespace{system, tenant} {
			namespace.Kubectl(ctx, "create", "secret", "docker-registry", "pull",
				"--docker-server=localhost", "--docker-username=davit", "--docker-password=unused")
		}
		helm(ctx, "upgrade", "davit", chartFolder, "--reset-then-reuse-values",
			"--set=imagePullSecrets[0].name=pull,imagePullPolicy=Never,networkPolicies.enabled=false")
		Expect(kubectl(ctx, "", "get", functionCRD, "--output=jsonpath={.spec.names.shortNames[*]}")).To(Equal("fn"))

		pulling := func(namespace *harness.Namespace, deployment string) string {
			return namespace.Kubectl(ctx, "get", "deployment", deployment, "--output=jsonpath={..image} {..imagePullPolicy} {..imagePullSecrets[*].name}")
		}
		Expect(pulling(system, "davit-manager")).To(Equal(image + " Never pull"))
		Eventually(ctx, pulling).WithArguments(tenant, "davit-runner").Should(Equal(harness.Mirror + image + " Never pull"))
		Eventually(ctx, tenant.Names).WithArguments("networkpolicies", "--field-selector=metadata.name=davit-runner").Should(BeEmpty())
		expectToServe(ctx, "upgraded")
	})

	It("deletes nothing of a tenant's when it is removed, and Functions go on serving", func(ctx SpecContext) {
		inventory := func() []string {
			return strings.Fields(tenant.Kubectl(ctx, "get", "tenants,functions,endpointconfigs,executions,configmaps,secrets,deployments,services",
				`--output=jsonpath={range .items[*]}{.kind}/{.metadata.uid}/{.metadata.deletionTimestamp} {end}`))
		}
		before := inventory()
		for _, kind := range []string{"Tenant", "Function", "EndpointConfig", "Execution"} {
			Expect(before).To(ContainElement(HavePrefix(kind + "/")))
		}

		helm(ctx, "uninstall", "davit", "--cascade=foreground")
		// Helm can return while the garbage collector is still at work.
		Eventually(ctx, system.Names).
			WithArguments("deployments,serviceaccounts,roles,rolebindings,clusterroles,clusterrolebindings", ours).Should(BeEmpty())
		Eventually(ctx, system.Names).WithArguments("pods").Should(BeEmpty())
		Expect(tenant.Execute(ctx, "greet", "{}")).To(harness.CompleteWith(`"upgraded"`))
		Expect(inventory()).To(ContainElements(before))
	})

	It("hands the tenants over to a Davit from the single file", func(ctx SpecContext) {
		installFromFile(ctx)
		expectToServe(ctx, "handed over")
	})
})
