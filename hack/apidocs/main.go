// Apidocs writes the API reference from the CRDs, for `make manifests`.
//
//	usage: apidocs OUTPUT CRD...
package main

import (
	"fmt"
	"log"
	"os"

	"go.yaml.in/yaml/v3"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) < 3 {
		log.Fatal("usage: apidocs OUTPUT CRD...")
	}
	if err := generate(os.Args[1], os.Args[2:]); err != nil {
		log.Fatal(err)
	}
}

func generate(output string, paths []string) error {
	crds := make([]crd, len(paths))
	for i, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		if err := yaml.Unmarshal(text, &crds[i]); err != nil {
			return fmt.Errorf("reading %s: %w", path, err)
		}
	}
	return os.WriteFile(output, page(crds), 0o644)
}
