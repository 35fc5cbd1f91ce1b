package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/go-logr/logr"
	"github.com/spf13/cobra"
	"k8s.io/apimachinery/pkg/util/validation"
	"k8s.io/klog/v2"

	"davit.dev/davit/cmd/davit/internal/remote"
)

// namespaceFlags choose a namespace of a cluster, for a command whose argument is a Function in it.
type namespaceFlags struct {
	cluster   clusterFlags
	namespace string
}

func (f *namespaceFlags) bind(cmd *cobra.Command) {
	f.cluster.bind(cmd)
	cmd.Flags().StringVarP(&f.namespace, "namespace", "n", "", "namespace of the Function (default the context's)")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("namespace", f.completeNamespaces))
	cmd.ValidArgsFunction = f.completeFunctions
}

func (f *namespaceFlags) connect() (*remote.Namespace, error) {
	// client-go logs what it retries, and returns the rest.
	klog.SetLogger(logr.Discard())
	config, err := f.cluster.config()
	if err != nil {
		return nil, err
	}
	namespace, _, err := f.cluster.loader().Namespace()
	if err != nil {
		return nil, fmt.Errorf("reading the kubeconfig: %w", err)
	}
	return remote.Connect(config, cmp.Or(f.namespace, namespace))
}

// functionName takes a name, also in the form that kubectl get -o name prints.
func functionName(args []string) (string, error) {
	if len(args) != 1 {
		return "", errors.New("name one Function")
	}
	name := args[0]
	if kind, rest, found := strings.Cut(name, "/"); found &&
		slices.Contains([]string{"fn", "function", "functions"}, strings.TrimSuffix(strings.ToLower(kind), ".davit.dev")) {
		name = rest
	}
	if len(validation.IsDNS1123Subdomain(name)) > 0 {
		return "", fmt.Errorf("%q is not the name of a Function; kubectl get functions lists them", args[0])
	}
	return name, nil
}
