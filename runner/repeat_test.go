package runner_test

import (
	"context"
	"net/http"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

const keyHeader = "x-idempotency-key"

// answeredFor matches what testguest.AlgaEcho answers for a path.
func answeredFor(path string) OmegaMatcher {
	return hasMember("headers", HaveKeyWithValue("x-path", path))
}

func TestARepeatedKeyGetsTheFirstAnswer(t *testing.T) {
	g := NewWithT(t)
	hook, fetch := module(t, "hook", guest.ABIAlga, testguest.AlgaEcho), module(t, "fetch", guest.ABIAlga, testguest.AlgaFetch)
	objects := objectsOf(hook, fetch, module(t, "twin", guest.ABIAlga, testguest.AlgaEcho))
	objects.Tenant = loopbackOnly
	s := serve(t, objects)
	execute := func(function, context, path, key string) reply {
		return s.do("POST", "/v1/execute", envelopeFor(function, context, path), keyHeader, key)
	}
	first, again := execute("hook", "", "/1", "k"), execute("hook", "", "/2", "k")
	g.Expect(again).To(And(answers(200, first.Body), answeredFor("/1")))
	g.Expect([]string{first.Header.Get("Idempotent-Replayed"), again.Header.Get("Idempotent-Replayed")}).To(Equal([]string{"", "true"}))

	g.Expect(execute("hook", "", "/key", "other")).To(answeredFor("/key"))
	g.Expect(execute("twin", "", "/function", "k")).To(answeredFor("/function"))
	g.Expect(execute("hook", `,"tenant_id":"other"`, "/", "k")).To(hasMember("status", 502.0))
	for _, path := range []string{"/no", "/key"} {
		g.Expect(execute("hook", "", path, "")).To(answeredFor(path))
	}
	s.token = "another"
	g.Expect(execute("hook", "", "/caller", "k")).To(answeredFor("/caller"))
	s.token = ""

	// The call fails without a URL; with one that hangs up, the handler answers 502.
	fetching := func(url string) reply { return execute("fetch", "", `/","query":{"url":"`+url+`"},"more":"`, "k") }
	g.Expect(execute("fetch", "", "/", "k")).To(hasMember("status", 500.0))
	api := newUpstream(t, false)
	g.Expect(fetching(strings.Replace(api.URL, "http:", "https:", 1))).To(And(hasMember("status", 502.0), hasMember("error", BeNil())))
	g.Expect(fetching(api.URL)).To(hasMember("status", 200.0))

	edited := module(t, "hook", guest.ABIAlga, rawAlga)
	g.Expect(s.Load(objectsOf(edited))).To(Succeed())
	g.Expect(execute("hook", "", "/edited", "k")).To(answeredFor("/1"))
	edited.UID = "made again"
	g.Expect(s.Load(objectsOf(edited))).To(Succeed())
	g.Expect(execute("hook", "", "/", "k")).To(hasMember("body_b64", "PGh0bWw+"))
}

func TestACallWithAKeyRunsOnceThoughItsCallerHangsUpAndRetries(t *testing.T) {
	g := NewWithT(t)
	objects := objectsOf(module(t, "fetch", guest.ABIAlga, testguest.AlgaFetch))
	objects.Tenant = loopbackOnly
	s, api := serve(t, objects), newUpstream(t, true)
	body := envelopeFor("fetch", "", `/","query":{"url":"`+api.URL+`"},"more":"`)

	ctx, hangUp := context.WithCancel(t.Context())
	defer hangUp()
	request, err := http.NewRequestWithContext(ctx, "POST", s.url+"/v1/execute", strings.NewReader(body))
	g.Expect(err).NotTo(HaveOccurred())
	request.Header.Set(keyHeader, "k")
	go func() { _, _ = http.DefaultClient.Do(request) }()
	g.Eventually(api.calls.Load, "1m").Should(BeEquivalentTo(1))
	hangUp()

	replies := make(chan reply, 5)
	for range cap(replies) {
		go func() { replies <- s.do("POST", "/v1/execute", body, keyHeader, "k") }()
	}
	g.Consistently(replies).ShouldNot(Receive())
	api.release()
	for range cap(replies) {
		g.Expect(<-replies).To(hasMember("status", 200.0))
	}
	g.Expect([]int32{api.calls.Load(), api.canceled.Load()}).To(Equal([]int32{1, 0}))
}

func TestAKeyBelongsToItsUser(t *testing.T) {
	c := newCluster(t)
	c.deploy(module(t, "hook", guest.ABIAlga, testguest.AlgaEcho))
	r := c.startRunner()
	execute := func(token, path string) reply {
		body := envelopeFor("hook", `,"tenant_id":"`+c.namespace+`"`, path)
		return caller{t: t, url: r.url, token: token}.do("POST", "/v1/execute", body, keyHeader, "k")
	}
	ada, bob := c.token("davit", may("create", "functions/invoke")), c.token("davit", may("create", "functions/invoke"))
	c.Eventually(execute).WithArguments(ada, "/ada").Should(answeredFor("/ada"))
	c.Eventually(execute).WithArguments(bob, "/bob").Should(answeredFor("/bob"))
	c.Expect(execute(ada, "/again")).To(answeredFor("/ada"))
	c.Expect(execute("", "/").Status).To(Equal(401))
}
