package cli

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/cmd/davit/internal/offline"
	"davit.dev/davit/internal/manifest"
	"davit.dev/davit/runner"
)

// site keeps a runner in step with the manifests of one namespace.
type site struct {
	manifests    manifest.Selection
	allowedHosts allowHostFlag
	url          string
	log          io.Writer

	namespace string
	// stdin is kept because it can be read only once.
	stdin  []byte
	loaded *offline.Namespace
	runner *runner.Standalone
}

// open starts the runner, if at least one Function builds.
func (s *site) open(ctx context.Context, stdin io.Reader, logger *slog.Logger) (err error) {
	s.namespace = s.manifests.Namespace
	if slices.Contains(s.manifests.Paths, manifest.Stdin) {
		if s.stdin, err = manifest.ReadFile(manifest.Stdin, stdin); err != nil {
			return err
		}
	}
	set, err := s.read()
	if err != nil {
		return err
	}
	s.loaded = &offline.Namespace{Name: s.namespace}
	built, faults := s.build(ctx, set)
	if len(built.Objects.Artifacts) == 0 {
		return failed(faults)
	}
	if s.runner, err = runner.NewStandalone(runner.StandaloneOptions{Namespace: s.namespace, Logger: logger}); err != nil {
		return failed(err)
	}
	if err = s.load(built, faults); err != nil {
		s.runner.Close()
	}
	return err
}

// reload changes nothing if it fails. A Function that does not build is no
// such failure: as in a cluster, it keeps its last good code and the others go on.
func (s *site) reload(ctx context.Context) error {
	set, err := s.read()
	if err != nil {
		return err
	}
	built, faults := s.build(ctx, set)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return s.load(built, faults)
}

// read returns the manifests without the Functions of other namespaces. The
// first call settles the namespace, unless the flag did.
func (s *site) read() (*manifest.Set, error) {
	set, err := manifest.Read(s.manifests, bytes.NewReader(s.stdin))
	if err != nil {
		return nil, err
	}
	warnOfUnread(s.log, set)
	var namespaces []string
	for _, function := range set.Functions {
		if !slices.Contains(namespaces, function.Namespace) {
			namespaces = append(namespaces, function.Namespace)
		}
	}
	switch {
	case len(namespaces) == 0:
		return nil, fmt.Errorf("nothing to serve: the manifests hold no Function of %s", v1alpha1.GroupVersion)
	case s.namespace == "" && len(namespaces) == 1:
		s.namespace = namespaces[0]
	case !slices.Contains(namespaces, s.namespace):
		return nil, fmt.Errorf("a runner serves one namespace; start with --namespace and one of these, which have Functions: %s",
			strings.Join(namespaces, ", "))
	}
	set.Functions = slices.DeleteFunc(set.Functions, func(function v1alpha1.Function) bool { return function.Namespace != s.namespace })
	return set, offline.Check(set)
}

func (s *site) build(ctx context.Context, set *manifest.Set) (built *offline.Namespace, faults error) {
	namespaces, faults := offline.Build(ctx, set, s.loaded)
	built = namespaces[slices.IndexFunc(namespaces, func(n *offline.Namespace) bool { return n.Name == s.namespace })]
	egress := &built.Objects.Tenant.Egress
	egress.Hosts = append(egress.Hosts, s.allowedHosts...)
	return built, faults
}

func (s *site) load(built *offline.Namespace, faults error) error {
	if err := s.runner.Load(built.Objects); err != nil {
		return err
	}
	s.loaded = built
	if faults != nil {
		s.say("error: %v", faults)
	}
	s.say("serving the namespace %s at %s", s.namespace, s.url)
	for _, function := range built.Objects.Functions {
		note := ""
		if function.Status.Artifact == nil {
			note = " (does not build)"
		} else if function.Status.Phase == v1alpha1.FunctionFailed {
			note = " (its last good code)"
		}
		s.say("  %s/invoke/%s%s", s.url, function.Name, note)
	}
	return nil
}

func (s *site) say(format string, args ...any) { _ = printLine(s.log, fmt.Sprintf(format, args...)) }
