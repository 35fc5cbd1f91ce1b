package asc

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
)

const (
	oldestNode  = 20
	installNode = "install Node.js 20 or later, with npm, and put it on PATH"
)

// node is the Node.js on PATH.
type node struct {
	path         string
	major, minor int
}

func findNode(ctx context.Context) (node, error) {
	path, err := exec.LookPath("node")
	if err != nil {
		return node{}, fmt.Errorf("AssemblyScript needs Node.js; %s: %w", installNode, err)
	}
	version, err := exec.CommandContext(ctx, path, "--version").Output()
	if err != nil {
		return node{}, fmt.Errorf("running %s --version: %w", path, err)
	}
	found := node{path: path}
	if _, err := fmt.Sscanf(string(version), "v%d.%d", &found.major, &found.minor); err != nil || found.major < oldestNode {
		return node{}, fmt.Errorf("%s has the version %q, which cannot run AssemblyScript; %s",
			path, strings.TrimSpace(string(version)), installNode)
	}
	return found, nil
}

// command runs a script that can read the folder dir and nothing else, write
// nothing and start no process. The driver already shows the compiler no other
// file; this is the second line, against a flaw in the compiler.
func (n node) command(ctx context.Context, dir, script string) *exec.Cmd {
	command := exec.CommandContext(ctx, n.path,
		n.permissionFlag(), "--allow-fs-read="+dir+"/*", "--no-warnings",
		// 512 MiB of heap for asc and 384 MiB for Binaryen fit a build pod's 1 GiB.
		"--max-old-space-size=512", "--wasm-max-mem-pages=6144",
		// Optimising Binaryen's own code costs more CPU than one compile gains from it.
		"--no-wasm-tier-up", "--no-wasm-dynamic-tiering",
		"--input-type=module", "--eval", script)
	command.Dir = dir
	// Version managers' shims need their variables, but these would change the module or undo the flags.
	command.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "NODE_") || strings.HasPrefix(variable, "ASC_")
	})
	return command
}

// permissionFlag follows the flag's renaming in Node 22.13 and 23.5.
func (n node) permissionFlag() string {
	if n.major > 23 || n.major == 23 && n.minor >= 5 || n.major == 22 && n.minor >= 13 {
		return "--permission"
	}
	return "--experimental-permission"
}
