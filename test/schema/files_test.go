package schema

import (
	"context"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

const (
	header   = "apiVersion: davit.dev/v1alpha1\n"
	function = header + "kind: Function\nmetadata:\n  name: f\nspec:\n  language: javascript\n  source: x\n"
	run      = header + "kind: Execution\nmetadata:\n  name: e\nspec:\n  functionRef: {name: f}\n"
	data     = "apiVersion: v1\nkind: ConfigMap\nmetadata: {name: c}\n"
	secret   = "apiVersion: v1\nkind: Secret\nmetadata: {name: s}\n"
	next     = "---\n"
)

func withMetadata(text, lines string) string {
	return strings.Replace(text, "metadata:\n", "metadata:\n"+lines, 1)
}

var _ = Describe("kubectl apply and the offline reader both", func() {
	both := func(outcome OmegaMatcher) func(context.Context, string) {
		return func(ctx context.Context, text string) {
			_, err := env.Kubectl(ctx, text, "apply", "--namespace", namespace, "-f", "-")
			Expect(err).To(outcome, "with kubectl")
			_, err = readOffline(text)
			Expect(err).To(outcome, "offline")
		}
	}

	DescribeTable("accept", both(Succeed()),
		Entry("a repeated key", strings.Replace(function, "spec:\n", "spec:\n  language: go\n", 1)),
		Entry("a repeated key in JSON", `{"apiVersion":"v1","kind":"ConfigMap","metadata":{"name":"A","name":"a"}}`),
		Entry("a Function that is defined again", function+next+function+"  access: Public\n"),
		Entry("the same Execution twice", run+next+run),
		Entry("a merge key", function+"  limits: {<<: {timeout: 1s}, timeout: 2s}\n"),
		Entry("text after the document's end", function+"...\nkind: Function\n"),
		Entry("a byte-order mark in joined files", data+next+"\uFEFF"+function),
		Entry("a status", function+"status: {phase: Nope}\n"),
		Entry("a field with no value", function+"  description:\n"),
		Entry("metadata that the server writes", withMetadata(function, "  generation: -4\n  managedFields: [{manager: a, operation: Nope}]\n")),
		Entry("keys that are no strings", run+"  input: {1: a, true: b}\n"),
		Entry("a whole number with a point", run+"  maxAttempts: 2.0\n"),
		Entry("a date for a string", function+"  description: 2020-01-01\n"),
		Entry("a Secret with only a password", secret+"type: kubernetes.io/basic-auth\nstringData: {password: a}\n"),
	)

	DescribeTable("refuse", both(HaveOccurred()),
		Entry("an Execution that changes", run+next+run+"  input: 1\n"),
		Entry("an immutable ConfigMap that changes", data+"immutable: true\n"+next+data+"immutable: true\ndata: {a: b}\n"),
		Entry("a Secret whose type changes", secret+next+secret+"type: a/b\n"),
		Entry("text after a separator", "--- "+function),
		Entry("a misspelt field of the status", function+"status: {phse: Ready}\n"),
		Entry("a number for a label", withMetadata(function, "  labels: {a: 1}\n")),
		Entry("a number for a name", strings.Replace(function, "name: f", "name: 404", 1)),
		Entry("half an owner", withMetadata(function, "  ownerReferences: [{name: a}]\n")),
		Entry("a value that JSON lacks", run+"  input: .nan\n"),
		Entry("a kind in lower case", strings.Replace(function, "kind: Function", "kind: function", 1)),
		Entry("an empty item", "{apiVersion: v1, kind: List, items: [null]}"),
		Entry("a List in a List", "{apiVersion: v1, kind: List, items: [{apiVersion: v1, kind: List, items: [{apiVersion: v1, kind: ConfigMap, metadata: {name: a}}]}]}"),
		Entry("a login with no name or password", secret+"type: kubernetes.io/basic-auth\n"),
		Entry("a token for no account", secret+"type: kubernetes.io/service-account-token\n"),
		Entry("a Docker login that is no JSON", secret+"type: kubernetes.io/dockercfg\nstringData: {.dockercfg: x}\n"),
		Entry("an empty SSH key", secret+"type: kubernetes.io/ssh-auth\nstringData: {ssh-privatekey: ''}\n"),
		Entry("a Secret's finalizer with no domain", "{apiVersion: v1, kind: Secret, metadata: {name: s, finalizers: [mine]}}"),
	)
})
