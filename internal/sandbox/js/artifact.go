package js

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
)

// A format's name opens every artifact. Artifacts outlive releases: a change to the
// layout or to what Script may assume needs a new number, and Load must go on
// reading the old ones.
const (
	format1 = "davit-js/1"
	// format2 lets Script have async generators and "using" declarations. Only such
	// scripts get it, so that runners which are yet to be upgraded can load all others.
	format2 = "davit-js/2"
)

// InternalSource begins the name of every source that is not the user's.
const InternalSource = "davit:"

// Artifact is a built module. It is stored as its format, the quoted File and
// SourceMap, each on a line of its own, and then Script.
//
// Loop counters, missing built-ins and the rewrites of package lower are added by
// Load, so that stored code gains from later releases without being built again.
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
	// NewSyntax is set if Script has an async generator or a "using" declaration.
	NewSyntax bool
}

// Encode returns the stored form of a.
func (a Artifact) Encode() []byte {
	format := format1
	if a.NewSyntax {
		format = format2
	}
	return fmt.Appendf(nil, "%s\n%q\n%s\n%s", format, a.File, a.SourceMap, a.Script)
}

func decodeArtifact(stored []byte) (Artifact, error) {
	parts := bytes.SplitN(stored, []byte("\n"), 4)
	format := string(parts[0])
	if format != format1 && format != format2 {
		return Artifact{}, fmt.Errorf("artifact has the format %.20q, and this release reads %q and %q; upgrade Davit or build again",
			format, format1, format2)
	}
	if len(parts) < 4 {
		return Artifact{}, errors.New("artifact is truncated; build it again")
	}
	file, err := strconv.Unquote(string(parts[1]))
	if err != nil {
		return Artifact{}, fmt.Errorf("reading the artifact's file name: %w", err)
	}
	return Artifact{File: file, SourceMap: bytes.Clone(parts[2]), Script: string(parts[3]), NewSyntax: format == format2}, nil
}
