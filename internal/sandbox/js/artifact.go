package js

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
)

// formatLine opens every artifact. Artifacts outlive releases: a change to the
// layout or to what Script may assume needs a new number, and Load must go on
// reading the old ones.
const formatLine = "davit-js/1"

// InternalSource begins the name of every source that is not the user's.
const InternalSource = "davit:"

// Artifact is a built module. It is stored as formatLine, the quoted File and
// SourceMap, each on a line of its own, and then Script.
//
// Loop counters and missing built-ins are added by Load, so that stored code
// gains from later releases without being built again.
type Artifact struct {
	// File is the name that errors give to the user's source.
	File string
	// SourceMap maps Script to its sources. It is a version 3 source map,
	// except that its columns count from 1, as goja's do.
	SourceMap []byte
	// Script is strict code: one arrow function. The function may take a
	// function that returns the namespace of a mechanics:* module by name,
	// evaluates the user's module, and returns its default export. It is async
	// if the module awaits at its top level.
	Script string
}

// Encode returns the stored form of a.
func (a Artifact) Encode() []byte {
	return fmt.Appendf(nil, "%s\n%q\n%s\n%s", formatLine, a.File, a.SourceMap, a.Script)
}

func decodeArtifact(stored []byte) (Artifact, error) {
	parts := bytes.SplitN(stored, []byte("\n"), 4)
	if string(parts[0]) != formatLine {
		return Artifact{}, fmt.Errorf("artifact has the format %.20q, and this release reads %q; upgrade Davit or build again",
			parts[0], formatLine)
	}
	if len(parts) < 4 {
		return Artifact{}, errors.New("artifact is truncated; build it again")
	}
	file, err := strconv.Unquote(string(parts[1]))
	if err != nil {
		return Artifact{}, fmt.Errorf("reading the artifact's file name: %w", err)
	}
	return Artifact{File: file, SourceMap: bytes.Clone(parts[2]), Script: string(parts[3])}, nil
}
