package jslib

import (
	"encoding/json"
	"os/exec"
	"strings"
	"testing"
)

// inNode runs a script that prints JSON, and decodes that into result.
func inNode(t *testing.T, script string, result any) {
	t.Helper()
	var complaints strings.Builder
	node := exec.CommandContext(t.Context(), "node", "-")
	node.Stdin, node.Stderr = strings.NewReader(script), &complaints
	output, err := node.Output()
	if err != nil {
		t.Fatalf("running node: %v\n%s", err, &complaints)
	}
	if err := json.Unmarshal(output, result); err != nil {
		t.Fatal(err)
	}
}
