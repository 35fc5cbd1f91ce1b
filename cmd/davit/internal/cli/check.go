package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/cmd/davit/internal/offline"
	"davit.dev/davit/cmd/davit/internal/terminal"
	"davit.dev/davit/internal/manifest"
)

type checkFlags struct {
	manifests manifest.Selection
	sources   []string
	language  string
	strict    bool
	output    outputFlag
}

func newCheckCommand() *cobra.Command {
	check := checkFlags{manifests: manifest.Selection{OnlyNamespace: true}}
	cmd := &cobra.Command{
		Use:   "check (-f PATH | FILE)...",
		Short: "Find what would fail in a cluster, with no cluster",
		Long: `Validate manifests as an API server does, build each Function and source file,
and report every fault with its file and line.

A reference to something that is not among the manifests is only a warning,
since the cluster may have it. The exit status is 2 for a fault in a manifest,
and 1 if only builds fail.`,
		Example: `  # Gate a pull request on a folder and its subfolders
  davit check -R -f deploy

  # Check what kustomize makes of an overlay, and let nothing be missing
  kubectl kustomize overlays/prod | davit check -f - --warnings-as-errors

  # Build a source file with its imports
  davit check src/main.ts`,
		RunE: func(cmd *cobra.Command, args []string) error {
			check.sort(args)
			if len(check.manifests.Paths)+len(check.sources) == 0 {
				return usageError(cmd, errors.New("name what to check: -f PATH, or a source FILE"))
			}
			progress := showProgress(cmd, "reading the files")
			defer progress.Stop()
			return check.run(cmd, progress)
		},
	}
	bindManifests(cmd, &check.manifests, missingNamespaceUsage)
	cmd.Flags().StringVar(&check.language, "language", "", "language of each FILE (default by extension)")
	completeFlag(cmd, "language", languages...)
	cmd.Flags().BoolVar(&check.strict, "warnings-as-errors", false, "fail on a warning too")
	check.output.bind(cmd, "the faults")
	return cmd
}

// sort tells sources from manifests by their names, since a shell's pattern
// after -f leaves all files but the first as arguments.
func (c *checkFlags) sort(args []string) {
	flagged := len(c.manifests.Paths)
	paths := slices.Concat(c.manifests.Paths, args)
	c.manifests.Paths = nil
	for i, path := range paths {
		if !manifest.IsFolder(path) && (offline.IsSource(path) || c.language != "" && i >= flagged) {
			c.sources = append(c.sources, path)
		} else {
			c.manifests.Paths = append(c.manifests.Paths, path)
		}
	}
}

func (c *checkFlags) run(cmd *cobra.Command, progress *terminal.Progress) error {
	set, err := manifest.Read(c.manifests, cmd.InOrStdin())
	objects := len(set.Functions) + len(set.EndpointConfigs) + len(set.Executions) + len(set.CronExecutions) + len(set.Tenants)
	found := offline.Review(cmd.Context(), set, func(name string) { progress.Set("building the Function " + name) })
	found.Manifests = slices.Concat(manifest.Faults(err), set.Unread, set.Warnings, found.Manifests)
	if err == nil && objects == 0 && len(c.manifests.Paths) > 0 {
		found.Manifests = append(found.Manifests, nothingToCheck(set))
	}
	for _, path := range c.sources {
		progress.Set("building " + path)
		_, err := buildFile(cmd, path, c.language)
		if _, inCode := errors.AsType[failure](err); inCode {
			found.Builds = append(found.Builds, sourceFaults(path, err)...)
		} else {
			found.Manifests = append(found.Manifests, manifest.Faults(err)...)
		}
	}
	if err := context.Cause(cmd.Context()); err != nil {
		return failed(err)
	}
	return c.report(cmd, found, objects)
}

// nothingToCheck is a fault if the manifests are empty, as they are when the command that wrote them failed.
func nothingToCheck(set *manifest.Set) manifest.Fault {
	if set.Empty() {
		return manifest.Fault{Message: "the manifests hold no object; check what wrote them, or pass -R to read subfolders"}
	}
	return manifest.Fault{Message: fmt.Sprintf("the manifests hold no object of %s", v1alpha1.GroupVersion), Warning: true}
}

// sourceFaults splits the text of a failed build, whose first line is a heading.
func sourceFaults(path string, err error) (faults []manifest.Fault) {
	_, text, _ := strings.Cut(err.Error(), "\n")
	for _, found := range offline.ParseDiagnostics(text) {
		place := manifest.Place{File: cmp.Or(found.File, path), Line: cmp.Or(found.Line, 1)}
		faults = append(faults, manifest.Fault{Place: place, Column: found.Column, Message: found.Message})
	}
	return faults
}

func (c *checkFlags) report(cmd *cobra.Command, found offline.Findings, objects int) error {
	faults := append(append([]manifest.Fault{}, found.Manifests...), found.Builds...)
	slices.SortStableFunc(faults, func(a, b manifest.Fault) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
	fails, failures := func(fault manifest.Fault) bool { return c.strict || !fault.Warning }, 0
	for _, fault := range faults {
		if fails(fault) {
			failures++
		}
		if c.output == "" {
			_ = printLine(cmd.ErrOrStderr(), fault.Error())
		}
	}
	if c.output != "" {
		if err := c.output.print(cmd, map[string]any{"faults": faults}); err != nil {
			return err
		}
	}
	switch verdict := fmt.Errorf("found %s", count(failures, "fault")); {
	case slices.ContainsFunc(found.Manifests, fails):
		return verdict
	case failures > 0:
		return failed(verdict)
	case c.output != "":
		return nil
	}
	var checked []string
	if len(c.manifests.Paths) > 0 {
		checked = append(checked, count(objects, "object"))
	}
	if len(c.sources) > 0 {
		checked = append(checked, count(len(c.sources), "source file"))
	}
	return failed(printLine(cmd.OutOrStdout(), "no faults in "+strings.Join(checked, " and ")))
}

func count(number int, noun string) string {
	if number != 1 {
		noun += "s"
	}
	return fmt.Sprint(number, " ", noun)
}
