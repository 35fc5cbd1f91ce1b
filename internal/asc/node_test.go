package asc

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestMissingOrOldNodeSaysWhatToInstall(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	_, err := Compile(t.Context(), "main.ts", []byte(echo))
	expectRetryable(t, err, "install Node.js 20")

	if err := os.WriteFile(filepath.Join(dir, "node"), []byte("#!/bin/sh\necho v18.19.0\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	_, err = Compile(t.Context(), "main.ts", []byte(echo))
	expectRetryable(t, err, `"v18.19.0", which cannot run AssemblyScript; install Node.js 20`)
}

func TestNodeReadsOnlyItsFolder(t *testing.T) {
	node, err := findNode(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	parent, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	dir := filepath.Join(parent, "toolchain")
	if err := os.MkdirAll(filepath.Join(dir, "inside"), 0o700); err != nil {
		t.Fatal(err)
	}
	output, err := node.command(t.Context(), dir, `
		import fs from "node:fs";
		import { execFileSync } from "node:child_process";
		for (const attempt of [
			() => fs.readdirSync("inside"), () => fs.readdirSync(".."), () => fs.writeFileSync("new", ""), () => execFileSync("true"),
		]) {
			try { attempt(); console.log("allowed"); } catch (error) { console.log(error.code); }
		}`).CombinedOutput()
	if want := "allowed\n" + strings.Repeat("ERR_ACCESS_DENIED\n", 3); err != nil || string(output) != want {
		t.Errorf("got %q and %v, want %q", output, err, want)
	}
}
