package cli

import (
	"io"

	"github.com/spf13/cobra"

	"davit.dev/davit/internal/manifest"
)

// bindManifests adds -f, -R and -n.
func bindManifests(cmd *cobra.Command, selection *manifest.Selection, namespaceUsage string) {
	flags := cmd.Flags()
	flags.StringArrayVarP(&selection.Paths, "filename", "f", nil, "file or folder of manifests, or - for standard input (repeatable)")
	flags.BoolVarP(&selection.Recursive, "recursive", "R", false, "read the subfolders of -f too")
	flags.StringVarP(&selection.Namespace, "namespace", "n", "", namespaceUsage)
	cobra.CheckErr(cmd.MarkFlagFilename("filename", "yaml", "yml", "json"))
}

func warnOfUnread(log io.Writer, set *manifest.Set) {
	for _, warning := range set.Unread {
		_ = printLine(log, warning.Error())
	}
}

const missingNamespaceUsage = `namespace of the objects (default their own, or "default")`
