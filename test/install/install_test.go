//go:build e2e

package install

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"
	"github.com/onsi/gomega/gexec"

	"davit.dev/davit/internal/testguest"
)

var _ = Describe("A release", Ordered, ContinueOnFailure, func() {
	const archive = "davit_1.2.3_" + runtime.GOOS + "_" + runtime.GOARCH + ".tar.gz"
	var release, unpacked shell

	BeforeAll(func() {
		release, unpacked = shell{folder: GinkgoT().TempDir()}, shell{folder: GinkgoT().TempDir()}
		// With no -trimpath, the build shares Go's cache with the other suites.
		shell{folder: checkout}.run("make", "dist", "DIST="+release.folder, "DIST_FLAGS=", "PLATFORMS="+runtime.GOOS+"/"+runtime.GOARCH,
			"VERSION=1.2.3", "IMG=reg.example:5000/a:1.2", "BUILDER_IMG=reg.example:5000/b:1.2")
		unpacked.run("tar", "-xzf", release.path(archive))
	})

	It("has a checksum for each file", func() {
		var sums []string
		for _, name := range []string{archive, "davit-1.2.3.tgz", "install.yaml"} {
			content, err := os.ReadFile(release.path(name))
			Expect(err).NotTo(HaveOccurred())
			sums = append(sums, fmt.Sprintf("%x  %s", sha256.Sum256(content), name))
		}
		Expect(strings.Split(strings.TrimSpace(release.run("cat", "checksums.txt")), "\n")).To(ConsistOf(sums))
	})

	It("has a chart and a manifest that name its images", func(ctx context.Context) {
		for _, manifests := range []string{
			release.run(filepath.Join(checkout, "bin/helm"), "template", "davit", "davit-1.2.3.tgz"),
			release.run("cat", "install.yaml"),
		} {
			Expect(manifests).To(And(ContainSubstring("reg.example:5000/a:1.2"), ContainSubstring("reg.example:5000/b:1.2"), Not(ContainSubstring(":dev"))))
		}
		Expect(cluster.Kubectl(ctx, "", "apply", "-f", release.path("install.yaml"))).To(ContainSubstring("davit-manager created"))
	})

	It("has the licence, and a kubectl plugin that knows its version", func() {
		Expect(os.ReadFile(unpacked.path("LICENSE"))).To(ContainSubstring("Apache License"))
		plugins := shell{unpacked.folder, []string{"PATH=" + unpacked.folder, "KUBECONFIG=" + cluster.Kubeconfig}}
		Expect(plugins.run(cluster.ControlPlane.KubectlPath, "davit", "version")).To(ContainSubstring("v1.2.3"))
	})

	DescribeTable("starts a Function whose types an editor accepts, and holds it to", func(language, entry, mistake string) {
		user := shell{folder: GinkgoT().TempDir()}
		user.run(unpacked.path("davit"), "new", "greet", "--language", language)
		project, tsc := shell{folder: user.path("greet")}, filepath.Join(checkout, "bin/tsc")
		if language == "assemblyscript" {
			project.run("npm", "install", "--ignore-scripts", "--no-audit", "--no-fund")
		}
		Expect(project.run(tsc, "--noEmit")).To(BeEmpty())
		project.write(entry, []byte(mistake))
		Expect(project.start(tsc, "--noEmit").Wait().Out).To(gbytes.Say(`^` + entry + `.*Property 'nothing' does not exist`))
	},
		EntryDescription("%[1]s"),
		Entry(nil, "javascript", "main.js", `import endpoint from "mechanics:endpoint"; (await endpoint("a")).nothing`),
		Entry(nil, "typescript", "main.ts", `import endpoint from "mechanics:endpoint"; (await endpoint("a")).nothing`),
		Entry(nil, "assemblyscript", "main.ts", `import { JSON } from "json-as"; JSON.parse<JSON.Obj>("{}").nothing`))

	itRunsGuests(func() string { return unpacked.path("davit") })
})

var _ = Describe("go install in a clone", Ordered, ContinueOnFailure, func() {
	var home shell

	BeforeAll(func() {
		home = shell{folder: GinkgoT().TempDir()}
		home.run("git", "clone", "--quiet", "--depth=1", "file://"+checkout, "clone")
		shell{home.path("clone"), []string{"GOBIN=" + home.folder}}.run("go", "install", "./cmd/davit")
		Expect(os.RemoveAll(home.path("clone"))).To(Succeed())
	})

	itRunsGuests(func() string { return home.path("davit") })
})

const (
	input       = `{"a":1}`
	installNode = "install Node.js 20 or later"
)

// guests are three ways to echo, by language.
var guests = map[string]string{"javascript": "echo.js", "assemblyscript": "echo.ts", "wasm": "echo.wasm"}

func itRunsGuests(davit func() string) {
	DescribeTable("runs guests, alone and in local mode", func(ctx context.Context, hasNode bool) {
		user := newUser(hasNode)
		fails := func(language string) bool { return language == "assemblyscript" && !hasNode }
		for language, file := range guests {
			if fails(language) {
				session := user.start(davit(), "run", file).Wait()
				Expect(session).To(gexec.Exit(1))
				Expect(session.Err).To(gbytes.Say(installNode))
			} else {
				Expect(user.run(davit(), "run", file, "--input", input)).To(Equal(input + "\n"))
			}
		}

		namespace, err := cluster.Namespace(ctx)
		Expect(err).NotTo(HaveOccurred())
		kubectl := func(stdin string, args ...string) (string, error) {
			return cluster.Kubectl(context.Background(), stdin, append(args, "--namespace", namespace)...)
		}
		DeferCleanup(func() { Expect(kubectl("", "delete", "functions,executions", "--all")).To(ContainSubstring("deleted")) })
		manager := user.start(davit(), "manager", "--local")
		for language, file := range guests {
			Expect(kubectl("", "create", "configmap", language, "--from-file=code="+user.path(file))).To(ContainSubstring("created"))
			Expect(kubectl(fmt.Sprintf(functionAndExecution, language, input), "apply", "-f", "-")).To(ContainSubstring("created"))
		}
		for language := range guests {
			if fails(language) {
				Eventually(kubectl).WithArguments("", "get", "function", language, "-o", "jsonpath={.status.conditions}").Should(ContainSubstring(installNode))
			} else {
				Eventually(kubectl).WithArguments("", "get", "execution", language, "-o", "jsonpath={.status.output}").Should(Equal(input))
			}
		}
		Eventually(manager.Terminate()).Should(gexec.Exit(0))
	}, Entry("with Node", true), Entry("without Node, all but AssemblyScript", false))
}

const functionAndExecution = `---
{apiVersion: davit.dev/v1alpha1, kind: Function, metadata: {name: %[1]s},
 spec: {language: %[1]s, sourceFrom: {configMapKeyRef: {name: %[1]s, key: code}}}}
---
{apiVersion: davit.dev/v1alpha1, kind: Execution, metadata: {name: %[1]s}, spec: {functionRef: {name: %[1]s}, input: %[2]s}}`

// newUser has the guests' files, and has never run Davit.
func newUser(hasNode bool) shell {
	user := shell{folder: GinkgoT().TempDir()}
	user.variables = []string{"KUBECONFIG=" + cluster.Kubeconfig, "XDG_CACHE_HOME=" + user.path("cache"), "DAVIT_TOOLCHAIN="}
	if !hasNode {
		user.variables = append(user.variables, "PATH="+user.folder)
	}
	user.write("echo.js", []byte("export default (input) => input"))
	user.write("echo.ts", []byte(testguest.Echo))
	user.write("echo.wasm", testguest.AssemblyScript(GinkgoT(), testguest.Echo))
	return user
}
