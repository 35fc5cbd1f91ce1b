package harness

import (
	"context"
	_ "embed"
	"os/exec"
	"strconv"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
)

//go:embed policies.yaml
var policiesManifest string

// What the policies of the own node make of a pod.
const (
	// Mirror goes before the image of every runner and build.
	Mirror = "localhost/mirror/"
	// LeastCPU is the request to which theirs are raised.
	LeastCPU = "60m"
	// MostCPU is the LimitRange's maximum.
	MostCPU = "1"
	// User is who runs a pod that names no one.
	User = 1000680000
)

const labelPolicies = "davit.dev/e2e-policies"

// probeJob gets the mirror once the policy on workloads is in force.
const probeJob = `
apiVersion: batch/v1
kind: Job
metadata: {name: probe, labels: {app.kubernetes.io/managed-by: davit}}
spec: {template: {spec: {restartPolicy: Never, containers: [{name: probe, image: probe, resources: {requests: {cpu: 1m}}}]}}}`

// EnforcePolicies makes the node of hack/cluster as strict as other people's
// clusters are, in every later Namespace. It leaves any other cluster alone.
func (c *Cluster) EnforcePolicies(ctx context.Context) {
	GinkgoHelper()
	if c.context != ownContext {
		return
	}
	c.Node()
	for _, image := range []string{c.image, c.builderImage} {
		output, err := exec.CommandContext(ctx, "ctr", "--namespace=k8s.io", "images", "tag", "--force", image, Mirror+image).CombinedOutput()
		Expect(err).NotTo(HaveOccurred(), "%s", output)
	}
	manifest := strings.NewReplacer("$MIRROR", Mirror, "$CPU", LeastCPU, "$USER", strconv.Itoa(User)).Replace(policiesManifest)
	Expect(c.Kubectl(ctx, manifest, "apply", "--filename=-")).Error().NotTo(HaveOccurred())

	probe := c.Namespace(ctx)
	Eventually(ctx, probe.kubectl).WithArguments(probeJob, "create", "--filename=-", "--dry-run=server", "--output=yaml").
		Should(ContainSubstring(Mirror))
	Eventually(ctx, probe.kubectl).WithArguments("", "run", "probe", "--image=probe", "--dry-run=server", "--output=yaml",
		"--override-type=strategic", `--overrides={"spec": {"containers": [{"name": "probe", "securityContext": {"runAsNonRoot": true,
		"allowPrivilegeEscalation": false, "capabilities": {"drop": ["ALL"]}, "seccompProfile": {"type": "RuntimeDefault"}}}]}}`).
		Should(ContainSubstring(strconv.Itoa(User)))
}

func limitRange() *corev1.LimitRange {
	return &corev1.LimitRange{
		ObjectMeta: metav1.ObjectMeta{Name: "platform"},
		Spec: corev1.LimitRangeSpec{Limits: []corev1.LimitRangeItem{
			{Type: corev1.LimitTypeContainer, Max: corev1.ResourceList{corev1.ResourceCPU: resource.MustParse(MostCPU)}},
		}},
	}
}

// ManagerWrites counts the manager's requests that write, even those that change
// nothing. Its only PUTs renew its Lease.
func (c *Cluster) ManagerWrites(ctx context.Context) (writes int) {
	GinkgoHelper()
	pod := c.Manager().AwaitPods(ctx, "manager", 1)[0]
	metrics := c.Manager().Kubectl(ctx, "get", "--raw", "/api/v1/namespaces/"+systemNamespace+"/pods/"+pod.Name+":8080/proxy/metrics")
	for line := range strings.Lines(metrics) {
		series, value, _ := strings.Cut(strings.TrimSpace(line), " ")
		if strings.HasPrefix(series, "rest_client_requests_total{") && !strings.Contains(series, `"GET"`) && !strings.Contains(series, `"PUT"`) {
			count, err := strconv.ParseFloat(value, 64)
			Expect(err).NotTo(HaveOccurred())
			writes += int(count)
		}
	}
	return writes
}
