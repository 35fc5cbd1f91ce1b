package artifact

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"davit.dev/davit/internal/sandbox/guest"
)

func throughRecord(t *testing.T, diagnostics []guest.Diagnostic) []guest.Diagnostic {
	t.Helper()
	_, err := Describe(NewFailureConfigMap(meta, &guest.BuildError{Diagnostics: diagnostics}))
	failure, ok := errors.AsType[*guest.BuildError](err)
	if !ok {
		t.Fatalf("got %v, want a BuildError", err)
	}
	return failure.Diagnostics
}

func TestFailureKeepsItsPlaces(t *testing.T) {
	want := []guest.Diagnostic{{File: "main.ts", Line: 3, Column: 7, Message: "'語' expected."}, {Message: "nowhere"}}
	if got := throughRecord(t, want); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestFailureIsBounded(t *testing.T) {
	got := throughRecord(t, slices.Repeat([]guest.Diagnostic{{Message: strings.Repeat("語", 1000)}}, 100))
	if len(got) != maxDiagnostics+1 || got[maxDiagnostics].Message != "and 84 more" {
		t.Fatalf("got %d diagnostics, ending in %q", len(got), got[len(got)-1].Message)
	}
	if first := got[0].Message; len(first) > maxMessageBytes || strings.ContainsRune(first, utf8.RuneError) {
		t.Errorf("the first message has %d bytes: %q", len(first), first)
	}
	if again := throughRecord(t, got); !slices.Equal(again, got) {
		t.Errorf("a second record ends in %q", again[len(again)-1].Message)
	}
}
