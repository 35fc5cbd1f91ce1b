package harness

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gexec"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/testregistry"
)

const (
	registryUser, registryPassword = "davit", "open-sesame"
	// registryLogins is what htpasswd -B makes of them.
	registryLogins = "davit:$2y$05$RQWST39/KSwF7SLhrx2jO.SAEFNbwCbJyANj0CJl782Q/nW9TSey."

	registryConfig = `{version: "0.1", log: {level: error, accesslog: {disabled: true}},
storage: {filesystem: {rootdirectory: content}}, auth: {htpasswd: {realm: e2e, path: htpasswd}},
http: {addr: %q, tls: {certificate: tls.crt, key: tls.key}}}`
)

// Registry is docker-registry on the node's address, with a password and a private CA.
type Registry struct {
	// Host is its host:port.
	Host string

	folder  string
	secret  map[string][]byte
	process *gexec.Session
}

// Registry starts a Registry that lasts as long as the calling spec or ordered container.
func (n *Node) Registry(ctx context.Context) *Registry {
	GinkgoHelper()
	free, err := net.Listen("tcp", net.JoinHostPort(nodeAddress, "0"))
	Expect(err).NotTo(HaveOccurred())
	Expect(free.Close()).To(Succeed())
	r := &Registry{Host: free.Addr().String(), folder: GinkgoT().TempDir()}
	certificate, key := selfSigned()
	r.secret = map[string][]byte{
		artifact.LoginKey: testregistry.Login(r.Host, registryUser, registryPassword), artifact.CAKey: certificate,
	}
	r.write("config.yml", fmt.Appendf(nil, registryConfig, r.Host))
	r.write("htpasswd", []byte(registryLogins))
	r.write("tls.crt", certificate)
	r.write("tls.key", key)
	r.write("config.json", r.secret[artifact.LoginKey])
	r.Start(ctx)
	DeferCleanup(r.Stop)
	return r
}

func (r *Registry) write(name string, content []byte) {
	GinkgoHelper()
	Expect(os.WriteFile(filepath.Join(r.folder, name), content, 0o600)).To(Succeed())
}

func selfSigned() (certificate, key []byte) {
	GinkgoHelper()
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	Expect(err).NotTo(HaveOccurred())
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "registry"}, IPAddresses: []net.IP{net.ParseIP(nodeAddress)},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour), IsCA: true, BasicConstraintsValid: true,
	}
	certificate, err = x509.CreateCertificate(rand.Reader, template, template, private.Public(), private)
	Expect(err).NotTo(HaveOccurred())
	key, err = x509.MarshalPKCS8PrivateKey(private)
	Expect(err).NotTo(HaveOccurred())
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})
}

// Start starts a Registry that was stopped.
func (r *Registry) Start(ctx context.Context) {
	GinkgoHelper()
	command := exec.Command("docker-registry", "serve", "config.yml")
	command.Dir = r.folder
	var err error
	r.process, err = gexec.Start(command, GinkgoWriter, GinkgoWriter)
	Expect(err).NotTo(HaveOccurred(), "install the package docker-registry")
	Eventually(ctx, func() error {
		_, _, err := artifact.Remote{Reference: r.Host + "/absent", Secret: r.secret}.Pull(ctx)
		return err
	}).Should(MatchError(ContainSubstring("not found")))
}

// Stop ends the Registry's process, and keeps its content.
func (r *Registry) Stop() { r.process.Kill().Wait() }

// Push publishes a module with the davit program that the node runs, and returns what that prints.
func (r *Registry) Push(ctx context.Context, module []byte, name string) string {
	GinkgoHelper()
	r.write("module.wasm", module)
	davit := filepath.Join(filepath.Dir(os.Getenv("KUBECONFIG")), "compile/out/davit")
	command := exec.CommandContext(ctx, davit, "push", "module.wasm", r.Host+"/"+name, "--ca-file", "tls.crt")
	command.Dir, command.Env, command.Stderr = r.folder, append(os.Environ(), "DOCKER_CONFIG="+r.folder), GinkgoWriter
	output, err := command.Output()
	Expect(err).NotTo(HaveOccurred())
	return strings.TrimSpace(string(output))
}

// Secret returns a labelled Secret with the Registry's login and CA.
func (r *Registry) Secret(name string) *corev1.Secret {
	return &corev1.Secret{
		ObjectMeta: metav1.ObjectMeta{Name: name, Labels: map[string]string{names.LabelCredential: "true"}},
		Type:       corev1.SecretTypeDockerConfigJson,
		Data:       r.secret,
	}
}

// PulledFunction returns the manifest of a Function whose module is in a registry.
func PulledFunction(name, reference, secret string) string {
	return manifest("Function", name, []string{
		"language: wasm", "access: Public", fmt.Sprintf("sourceFrom: {oci: {reference: %q, secretRef: {name: %s}}}", reference, secret),
	})
}
