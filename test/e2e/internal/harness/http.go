package harness

import (
	"context"
	"fmt"
	"net/http"
	"regexp"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"

	"davit.dev/davit/internal/names"
)

var forwardedAddress = regexp.MustCompile(`127\.0\.0\.1:\d+ `)

// ForwardRunner returns a loopback URL that leads to one of the namespace's
// runner pods until the calling spec or ordered container ends.
func (n *Namespace) ForwardRunner(ctx context.Context) string {
	GinkgoHelper()
	output := gbytes.NewBuffer()
	forward := n.cluster.kubectl(context.WithoutCancel(ctx), "--namespace", n.Name,
		"port-forward", "--address=127.0.0.1", "service/"+names.Runner, fmt.Sprintf(":%d", names.RunnerServicePort))
	forward.Stdout, forward.Stderr = output, output
	Expect(forward.Start()).To(Succeed())
	DeferCleanup(func() {
		// It may have ended with its pod already, so neither error matters.
		_ = forward.Process.Kill()
		_ = forward.Wait()
	})
	Eventually(ctx, output).Should(gbytes.Say("%s", forwardedAddress))
	return "http://" + strings.TrimSpace(string(forwardedAddress.Find(output.Contents())))
}

// Token returns a token of one of the namespace's service accounts, for this audience.
func (n *Namespace) Token(ctx context.Context, account, audience string) string {
	GinkgoHelper()
	return strings.TrimSpace(n.Kubectl(ctx, "create", "token", account, "--audience", audience))
}

// Post sends JSON, with a bearer token unless that is empty.
func Post(ctx context.Context, url, token, body string) *http.Response {
	GinkgoHelper()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, url, strings.NewReader(body))
	Expect(err).NotTo(HaveOccurred())
	request.Header.Set("Content-Type", "application/json")
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	response, err := http.DefaultClient.Do(request)
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(response.Body.Close)
	return response
}
