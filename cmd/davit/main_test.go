package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gexec"
	ctrllog "sigs.k8s.io/controller-runtime/pkg/log"
)

var binary, samples, folder string

func TestDavit(t *testing.T) {
	RegisterFailHandler(Fail)
	ctrllog.SetLogger(GinkgoLogr)
	SetDefaultEventuallyTimeout(3 * time.Minute)
	RunSpecs(t, "The davit program")
}

var _ = BeforeSuite(func() {
	var err error
	samples, err = filepath.Abs("../../config/samples")
	Expect(err).NotTo(HaveOccurred())
	binary, err = gexec.Build("davit.dev/davit/cmd/davit")
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(gexec.CleanupBuildArtifacts)
})

var _ = BeforeEach(func() { folder = GinkgoT().TempDir() })

func write(name, text string) {
	GinkgoHelper()
	Expect(os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600)).To(Succeed())
}

// start runs the program in the spec's folder, where it finds no cluster unless
// it is given one.
func start(stdin string, args ...string) *gexec.Session {
	GinkgoHelper()
	command := exec.Command(binary, args...)
	command.Dir, command.Stdin = folder, strings.NewReader(stdin)
	command.Env = append(os.Environ(), "KUBECONFIG="+filepath.Join(folder, "kubeconfig"), "KUBERNETES_SERVICE_HOST=")
	session, err := gexec.Start(command, GinkgoWriter, GinkgoWriter)
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(func() { session.Kill().Wait() })
	return session
}

type outcome struct {
	Status         int
	Stdout, Stderr string
}

func pipe(stdin string, args ...string) outcome {
	GinkgoHelper()
	session := start(stdin, args...).Wait()
	return outcome{session.ExitCode(), string(session.Out.Contents()), string(session.Err.Contents())}
}

func davit(args ...string) outcome {
	GinkgoHelper()
	return pipe("", args...)
}

func printed(output string) OmegaMatcher { return Equal(outcome{Stdout: output + "\n"}) }

func failedWith(status int, message string) OmegaMatcher {
	return And(HaveField("Status", status), HaveField("Stdout", ""), HaveField("Stderr", MatchRegexp(message)))
}

var _ = DescribeTable("Wrong usage ends with status 2",
	func(line, message string) {
		write("a.js", "export default () => 1")
		write("job.json", `{"module_source":"x","args":1}`)
		Expect(davit(strings.Fields(line)...)).To(failedWith(2, message))
	},
	EntryDescription("%s%.0s"),
	Entry(nil, "rnu", `(?s)unknown command.*run`),
	Entry(nil, "run", `name one thing to run`),
	Entry(nil, "run a.js a.js", `name one thing to run`),
	Entry(nil, "run a.js --inptu 1", `unknown flag: --inptu\nSee 'davit run --help'`),
	Entry(nil, "run missing.js", `cannot read missing.js: no such file`),
	Entry(nil, "run a.py", `cannot tell the language of a.py`),
	Entry(nil, "run a.js --language go", `unknown language "go"`),
	Entry(nil, "run a.js --input {a}", `--input is not JSON: line 1`),
	Entry(nil, "run a.js --input -", `--input - is not JSON`),
	Entry(nil, "run - --language javascript --input -", `cannot both`),
	Entry(nil, "run a.js --timeout 0s", `--timeout must be`),
	Entry(nil, "run a.js --memory 128", `--memory must be`),
	Entry(nil, "run a.js --allow-host https://a.example", `--allow-host: `),
	Entry(nil, "run -f . --timeout 1s", `--timeout does not go with -f`),
	Entry(nil, "run -f . -o wide", `use -o json`),
	Entry(nil, "run -f .", `nothing to run`),
	Entry(nil, "run -f a.js", `a.js:1: this is not a Kubernetes object`),
	Entry(nil, "run --job job.json", `job.json: .*args`),
	Entry(nil, "serve", `name the manifests`),
	Entry(nil, "serve -f . --listen :0", `not a loopback address`),
	Entry(nil, "serve -f . --listen 8080", `--listen must be`),
	Entry(nil, "serve -f . --allow-host a/b", `--allow-host: `),
	Entry(nil, "serve -f . --listen 127.0.0.1:0", `nothing to serve`),
	Entry(nil, "serve -f a.js --listen 127.0.0.1:0", `a.js:1: this is not a Kubernetes object`),
	Entry(nil, "run a.js -n shop", `--namespace does not go with a FILE`),
	Entry(nil, "check", `name what to check`),
	Entry(nil, "check missing.ts", `cannot read missing.ts`),
	Entry(nil, "new", `name one Function`),
	Entry(nil, "new ../Greet", `cannot name a Function`),
	Entry(nil, "new greet -n a.b", `cannot name a namespace`),
	Entry(nil, "new greet --language go", `unknown language "go"`),
	Entry(nil, "invoke", `name one Function`),
	Entry(nil, "invoke pod/a", `not the name of a Function`),
	Entry(nil, "invoke a --input {", `--input is not JSON`),
	Entry(nil, "invoke a", `no cluster is configured`),
	Entry(nil, "logs a --context gone", `context "gone" does not exist|context was not found`),
	Entry(nil, "logs a --since -1s", `--since must not`),
	Entry(nil, "completion", `name a shell`),
	Entry(nil, "completion tcsh", `unknown command "tcsh"`),
	Entry(nil, "manager", `--runner-image`),
	Entry(nil, "manager --local", `no cluster is configured`),
	Entry(nil, "runner", `set POD_NAMESPACE`),
	Entry(nil, "build", `compile or publish`),
	Entry(nil, "build publish", `--metadata must be`),
)
