package harness

import (
	"context"
	_ "embed"
	"encoding/json"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

//go:embed upstream.yaml
var upstreamManifest string

// Upstream is a mock API that answers every request with its method, URL and body, as JSON.
type Upstream struct {
	// Host is its Service's address; it listens on port 80.
	Host string

	namespace *Namespace
}

// Request is what an Upstream received.
type Request struct {
	Method, URL, Body string
	// Headers has lower-case names.
	Headers map[string]string
}

// Upstream starts the namespace's mock API and waits until its Service answers.
func (n *Namespace) Upstream(ctx context.Context) *Upstream {
	GinkgoHelper()
	// A pod is refused until the new namespace has its service account.
	Eventually(ctx, n.Apply).WithArguments(strings.ReplaceAll(upstreamManifest, "$IMAGE", n.cluster.builderImage)).Should(Succeed())
	n.Kubectl(ctx, "wait", "--for=condition=Ready", "--timeout=2m", "pod/upstream")
	host := n.Kubectl(ctx, "get", "service/upstream", "--output=jsonpath={.spec.clusterIP}")

	// Routes follow a moment after readiness, and only a pod can tell.
	Eventually(ctx, func() error {
		_, err := n.kubectl(ctx, "", "exec", "upstream", "--", "node", "--eval",
			`fetch(process.argv[1], {signal: AbortSignal.timeout(5000)})`, "http://"+host+"/ready")
		return err
	}).Should(Succeed())
	return &Upstream{Host: host, namespace: n}
}

// Requests returns what the mock has received, oldest first.
func (u *Upstream) Requests(ctx context.Context) []Request {
	GinkgoHelper()
	var requests []Request
	for line := range strings.Lines(u.namespace.Kubectl(ctx, "logs", "upstream")) {
		var request Request
		Expect(json.Unmarshal([]byte(line), &request)).To(Succeed())
		requests = append(requests, request)
	}
	return requests
}
