package schema

import (
	"context"
	"fmt"
	"strings"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/controller-runtime/pkg/client"
	ctrllog "sigs.k8s.io/controller-runtime/pkg/log"
	"sigs.k8s.io/yaml"

	"davit.dev/davit/internal/manifest"
	"davit.dev/davit/internal/testenv"
)

var (
	env       *testenv.Env
	namespace string
)

func TestSchema(t *testing.T) {
	RegisterFailHandler(Fail)
	ctrllog.SetLogger(GinkgoLogr)
	RunSpecs(t, "Schema")
}

var _ = BeforeSuite(func() {
	var err error
	env, err = testenv.Start()
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(env.Stop)
})

var _ = BeforeEach(func(ctx context.Context) {
	var err error
	namespace, err = env.Namespace(ctx)
	Expect(err).NotTo(HaveOccurred())
})

// document returns a manifest whose spec has the given members, in flow style.
// The object is named after the namespace, which keeps Tenants apart too.
func document(kind, spec string) string {
	return fmt.Sprintf("apiVersion: davit.dev/v1alpha1\nkind: %s\nmetadata: {name: %s, namespace: %[2]s}\nspec: {%s}\n",
		kind, namespace, spec)
}

func create(ctx context.Context, text string) (*unstructured.Unstructured, error) {
	GinkgoHelper()
	object := &unstructured.Unstructured{}
	Expect(yaml.Unmarshal([]byte(text), object)).To(Succeed())
	return object, env.Client.Create(ctx, object, client.FieldValidation("Strict"))
}

func readOffline(text string) (*manifest.Set, error) {
	return manifest.Read(manifest.Selection{Paths: []string{manifest.Stdin}}, strings.NewReader(text))
}

func expectRefused(ctx context.Context, text, message string) {
	GinkgoHelper()
	_, err := create(ctx, text)
	Expect(err).To(MatchError(MatchRegexp(message)), "on the API server")
	_, err = readOffline(text)
	Expect(err).To(MatchError(MatchRegexp(`<stdin>:\d+: .*`+message)), "offline")
}
