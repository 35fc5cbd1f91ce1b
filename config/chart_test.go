package config

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	. "github.com/onsi/gomega"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/yaml"
)

const (
	helm    = "../bin/helm"
	manager = "Deployment/davit-manager"
)

// objects are manifests by "kind/name".
type objects map[string]*unstructured.Unstructured

func parse(t *testing.T, manifests string) objects {
	t.Helper()
	parsed := objects{}
	for document := range strings.SplitSeq(manifests, "\n---\n") {
		object := &unstructured.Unstructured{}
		if err := yaml.UnmarshalStrict([]byte(document), object); err != nil {
			t.Fatalf("%v in:\n%s", err, document)
		}
		parsed[object.GetKind()+"/"+object.GetName()] = object
	}
	return parsed
}

// run runs a tool in a copy of this folder. Reading the files here lets go
// test's cache notice their edits.
func run(t *testing.T, stdin, tool string, args ...string) (string, error) {
	t.Helper()
	g := NewWithT(t)
	tool, err := filepath.Abs(tool)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(tool).To(BeAnExistingFile(), "`make test` builds helm and kubectl")
	command := exec.CommandContext(t.Context(), tool, args...)
	command.Dir, command.Stdin = t.TempDir(), strings.NewReader(stdin)
	g.Expect(os.CopyFS(command.Dir, os.DirFS("."))).To(Succeed())
	var stderr strings.Builder
	command.Stderr = &stderr
	output, err := command.Output()
	if err != nil {
		err = fmt.Errorf("%w: %s%s", err, output, stderr.String())
	}
	return string(output), err
}

func kustomize(t *testing.T, folder string) objects {
	t.Helper()
	output, err := run(t, "", filepath.Join(os.Getenv("KUBEBUILDER_ASSETS"), "kubectl"), "kustomize", folder)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return parse(t, output)
}

func template(t *testing.T, namespace, values string) (string, error) {
	t.Helper()
	return run(t, values, helm, "template", "davit", "./chart", "--namespace", namespace, "--values", "-")
}

func chart(t *testing.T, namespace, values string) objects {
	t.Helper()
	output, err := template(t, namespace, values)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return parse(t, output)
}

func TestEveryWayInstallsTheSameObjects(t *testing.T) {
	g := NewWithT(t)
	want := kustomize(t, "default")
	file, err := os.ReadFile("install.yaml")
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(cmp.Diff(want, parse(t, string(file)))).To(BeEmpty(), "run `make manifests`")

	// Helm makes the namespace and keeps the CRDs, and kustomize leaves the replicas to their default.
	delete(want, "Namespace/davit-system")
	g.Expect(unstructured.SetNestedField(want[manager].Object, int64(1), "spec", "replicas")).To(Succeed())
	for _, object := range want {
		if object.GetKind() == "CustomResourceDefinition" {
			g.Expect(unstructured.SetNestedField(object.Object, "keep", "metadata", "annotations", "helm.sh/resource-policy")).To(Succeed())
		}
	}
	const remedy = "run `make manifests`, and keep chart/templates/manager.yaml in step with manager/manager.yaml"
	g.Expect(cmp.Diff(want, chart(t, "davit-system", ""))).To(BeEmpty(), remedy)

	maps.Copy(want, kustomize(t, "prometheus"))
	monitored := chart(t, "davit-system", "{serviceMonitors: {enabled: true}, dashboard: {enabled: true}}")
	g.Expect(cmp.Diff(want, monitored)).To(BeEmpty(), remedy)
}

func TestChartPassesLint(t *testing.T) {
	NewWithT(t).Expect(run(t, "", helm, "lint", "--strict", "./chart")).To(ContainSubstring("0 chart(s) failed"))
}

func TestChartNeedsKubernetes131(t *testing.T) {
	g := NewWithT(t)
	for _, version := range []string{"1.31.0", "1.31.0-eks-a737599", "v1.31.2-gke.1000", "1.37.2+k3s1"} {
		g.Expect(run(t, "", helm, "template", "./chart", "--kube-version", version)).Error().NotTo(HaveOccurred())
	}
	g.Expect(run(t, "", helm, "template", "./chart", "--kube-version", "1.30.14")).Error().To(MatchError(ContainSubstring(">=1.31.0-0")))
}

func TestChartFitsItsCluster(t *testing.T) {
	g := NewWithT(t)
	// A namespace's name may look like a number.
	rendered := chart(t, "123", "{crds: {enabled: false}, serviceMonitors: {enabled: true, labels: {release: mine}}, dashboard: {enabled: true}}")
	g.Expect(json.Marshal(rendered)).NotTo(ContainSubstring("davit-system"))
	g.Expect(rendered).NotTo(HaveKey(HavePrefix("CustomResourceDefinition/")))
	g.Expect(rendered).To(HaveKey(HavePrefix("ServiceMonitor/")))
	for name, object := range rendered {
		if !strings.HasPrefix(name, "Cluster") {
			g.Expect(object.GetNamespace()).To(Equal("123"), name)
		}
		g.Expect(object.GetLabels()["release"] == "mine").To(Equal(object.GetKind() == "ServiceMonitor"), name)
	}
}

func TestValuesReachTheManager(t *testing.T) {
	const digest = "sha256:0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef"
	spec, err := yaml.Marshal(chart(t, "davit", `
image: {repository: "reg.example:5000/a/davit", tag: "1.10", digest: "`+digest+`"}
builderImage: {repository: reg.example/builder}
imagePullPolicy: Always
imagePullSecrets: [{name: one}, {name: two}]
networkPolicies: {enabled: false, apiServerByPort: true}
replicas: 0
resources: {limits: {memory: 2Gi}, requests: null}
nodeSelector: {pool: system, kubernetes.io/os: null}
tolerations: [{operator: Exists}]
affinity: {podAntiAffinity: {}}
topologySpreadConstraints: [{topologyKey: zone}]
priorityClassName: high
podLabels: {team: "7", app.kubernetes.io/name: other}
podAnnotations: {note: "a: b"}
extraArgs: ["--x=a: {{ b }} # c"]
extraEnv: [{name: "ON", value: "true"}]
`)[manager].Object["spec"])
	g := NewWithT(t)
	g.Expect(err).NotTo(HaveOccurred())

	want := chart(t, "davit", "")[manager].Object["spec"].(map[string]any)
	template := want["template"].(map[string]any)
	pod := template["spec"].(map[string]any)
	set := func(fields any, text string) {
		var changes map[string]any
		g.Expect(yaml.Unmarshal([]byte(text), &changes)).To(Succeed())
		maps.Copy(fields.(map[string]any), changes)
	}
	set(want, "replicas: 0")
	set(template["metadata"], `
labels: {team: "7", app.kubernetes.io/name: davit, app.kubernetes.io/component: manager}
annotations: {note: "a: b"}`)
	set(pod, `
imagePullSecrets: [{name: one}, {name: two}]
nodeSelector: {pool: system, kubernetes.io/os: linux}
tolerations: [{operator: Exists}]
affinity: {podAntiAffinity: {}}
topologySpreadConstraints: [{topologyKey: zone}]
priorityClassName: high`)
	set(pod["containers"].([]any)[0], `
image: reg.example:5000/a/davit@`+digest+`
imagePullPolicy: Always
resources: {limits: {memory: 2Gi}}
args: [manager, --leader-elect, "--health-probe-bind-address=:8081", "--metrics-bind-address=:8080", --image-pull-policy=Always,
  --image-pull-secret=one, --image-pull-secret=two, --disable-network-policies, --api-server-by-port, "--x=a: {{ b }} # c"]
env:
- {name: DAVIT_RUNNER_IMAGE, value: "reg.example:5000/a/davit@`+digest+`"}
- {name: DAVIT_BUILDER_IMAGE, value: "reg.example/builder:1.10"}
- {name: "ON", value: "true"}`)
	g.Expect(yaml.Marshal(want)).To(MatchYAML(spec))
}

func TestChartRefusesMistakesByName(t *testing.T) {
	_, err := template(t, "davit", `
replicaCount: 2
image: {repository: "davit:1", tga: x}
builderImage: {tag: 1.10}
imagePullPolicy: always
imagePullSecrets: [pull]
crds: {enable: false}
networkPolicies: {enabled: "false"}
serviceMonitors: {lables: {}}
resources: {limit: {}}
affinity: {nodeAfinity: {}}
extraEnv: [{name: A, vaule: b}]
`)
	for _, name := range []string{
		"replicaCount", "/image/repository", "tga", "/builderImage/tag", "/imagePullPolicy", "/imagePullSecrets/0",
		"'enable'", "/networkPolicies/enabled", "lables", "'limit'", "nodeAfinity", "vaule",
	} {
		NewWithT(t).Expect(err).To(MatchError(ContainSubstring(name)))
	}
}
