// Breaks lists what a checkout breaks of a release's public names, for hack/compat.
// RELEASE and CHECKOUT are folders that hold crds/ and commands.json.
//
//	usage: breaks RELEASE CHECKOUT APIDIFF-REPORT ACCEPTED
package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"

	"sigs.k8s.io/yaml"

	"davit.dev/davit/hack/breaks/commandtree"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 5 {
		log.Fatal("usage: breaks RELEASE CHECKOUT APIDIFF-REPORT ACCEPTED")
	}
	if err := check(os.Args[1], os.Args[2], os.Args[3], os.Args[4]); err != nil {
		log.Fatal(err)
	}
}

func check(releaseDir, checkoutDir, reportPath, acceptedPath string) error {
	var accepted []exception
	release, releaseErr := readNames(releaseDir)
	checkout, checkoutErr := readNames(checkoutDir)
	report, reportErr := os.ReadFile(reportPath)
	if err := errors.Join(releaseErr, checkoutErr, reportErr, readYAML(acceptedPath, &accepted)); err != nil {
		return err
	}
	return judge(slices.Concat(
		goChanges(string(report)),
		compareCRDs(release.crds, checkout.crds),
		compareCommands(release.commands, checkout.commands),
	), accepted, acceptedPath)
}

// publicNames are those of one source tree, but for its Go names.
type publicNames struct {
	crds     []crd
	commands commandtree.Tree
}

func readNames(dir string) (names publicNames, err error) {
	files, err := os.ReadDir(filepath.Join(dir, "crds"))
	names.crds = make([]crd, len(files))
	for i, file := range files {
		err = errors.Join(err, readYAML(filepath.Join(dir, "crds", file.Name()), &names.crds[i]))
	}
	err = errors.Join(err, readYAML(filepath.Join(dir, "commands.json"), &names.commands))
	if err == nil && (len(names.crds) == 0 || len(names.commands) == 0) {
		err = fmt.Errorf("%s describes %d CRDs and %d commands, so there is nothing to compare", dir, len(names.crds), len(names.commands))
	}
	return names, err
}

func readYAML(path string, into any) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := yaml.UnmarshalStrict(text, into); err != nil {
		return fmt.Errorf("reading %s: %w", path, err)
	}
	return nil
}
