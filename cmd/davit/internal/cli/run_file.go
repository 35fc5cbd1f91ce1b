package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/cmd/davit/internal/offline"
	"davit.dev/davit/internal/manifest"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner"
)

// maxPayloadBytes is what /invoke takes: nothing here is stored as an Execution is.
const maxPayloadBytes = names.MaxHTTPBodyBytes

func (r *runFlags) runFile(cmd *cobra.Command, path string) error {
	if path == manifest.Stdin && strings.TrimPrefix(r.input, "@") == manifest.Stdin {
		return usageError(cmd, errors.New("the code and --input cannot both come from standard input"))
	}
	source, err := readSource(cmd, path, r.language)
	if err != nil {
		return err
	}
	input, err := readInput(r.input, cmd.InOrStdin())
	if err != nil {
		return err
	}

	meta := metav1.ObjectMeta{Namespace: metav1.NamespaceDefault, Name: "main"}
	timeout, memory := &metav1.Duration{Duration: r.timeout}, &r.memory.Quantity
	function := v1alpha1.Function{ObjectMeta: meta}
	function.Spec.Limits = v1alpha1.FunctionLimits{Timeout: timeout, Memory: memory}
	execution := &v1alpha1.Execution{ObjectMeta: meta}
	execution.Spec = v1alpha1.ExecutionSpec{FunctionRef: v1alpha1.LocalReference{Name: function.Name}, InputJSON: input}
	namespace := offline.Namespace{Name: meta.Namespace, Executions: []*v1alpha1.Execution{execution}}
	namespace.Objects.Tenant = v1alpha1.TenantSpec{
		Egress: v1alpha1.Egress{Hosts: r.allowedHosts},
		Limits: v1alpha1.TenantLimits{MaxTimeout: timeout, MaxMemory: memory},
	}

	if err := namespace.Add(cmd.Context(), function, source.Source); err != nil {
		return buildFailure(source, err)
	}
	if err := namespace.Execute(cmd.Context(), runner.StandaloneOptions{Logger: warningLogger(cmd), MaxExecutionBytes: maxPayloadBytes}); err != nil {
		return failed(err)
	}
	for _, line := range execution.Status.Logs {
		line.Message = source.Locate(line.Message)
		printLogs(cmd, "", line)
	}
	if err := failureOf(execution); err != nil {
		return failed(errors.New(source.Locate(err.Error())))
	}
	return printOutput(cmd, execution)
}

// readSource tells a file that cannot be read from code that does not build.
func readSource(cmd *cobra.Command, path, language string) (offline.Source, error) {
	source, err := offline.ReadSource(cmd.Context(), path, language, cmd.InOrStdin())
	if _, inCode := errors.AsType[*guest.BuildError](err); inCode {
		err = buildFailure(source, err)
	}
	return source, err
}

func buildFailure(source offline.Source, err error) error {
	return failed(errors.New("the build failed:\n" + source.Locate(err.Error())))
}

// readInput returns the JSON text that an --input flag stands for.
func readInput(flag string, stdin io.Reader) (string, error) {
	if flag == "" {
		return "", nil
	}
	text, origin := []byte(flag), "--input"
	if path, isFile := strings.CutPrefix(flag, "@"); isFile || flag == manifest.Stdin {
		var err error
		if text, err = manifest.ReadText(path, stdin); err != nil {
			return "", err
		}
		origin += " " + flag
	}
	if len(text) > maxPayloadBytes {
		return "", fmt.Errorf("%s is larger than the limit of %d MiB; pass less", origin, maxPayloadBytes>>20)
	}
	if err := manifest.CheckJSON(text); err != nil {
		return "", fmt.Errorf("%s is not JSON: %w\n"+`Pass JSON such as '{"name":"Ada"}', or @file`, origin, err)
	}
	return string(text), nil
}
