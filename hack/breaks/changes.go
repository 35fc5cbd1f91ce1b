package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// change is one way in which something that worked with the release may fail.
type change struct {
	text string
	// tightening says that it only refuses values, which an exception may allow.
	tightening bool
}

type changes []change

func (c *changes) broke(where, format string, args ...any) {
	*c = append(*c, change{text: where + ": " + fmt.Sprintf(format, args...)})
}

func (c *changes) tightened(where, format string, args ...any) {
	*c = append(*c, change{text: where + ": " + fmt.Sprintf(format, args...), tightening: true})
}

// mustStay records a value that differs at all.
func (c *changes) mustStay(where, what string, before, after any) {
	if show(before) != show(after) {
		c.broke(where, "%s changed from %s to %s", what, show(before), show(after))
	}
}

// mustKeep records each item that a list has lost.
func mustKeep[T any](c *changes, where, what string, before, after []T) {
	for _, item := range before {
		if !slices.ContainsFunc(after, func(other T) bool { return show(other) == show(item) }) {
			c.broke(where, "%s %s removed", what, show(item))
		}
	}
}

func show(value any) string {
	text, _ := json.Marshal(value) // Every value here was decoded from JSON.
	return string(text)
}

// exception accepts some tightenings.
type exception struct {
	Reason  string   `json:"reason"`
	Changes []string `json:"changes"`
}

// judge returns an error unless the exceptions, from the file at path, are exactly the changes.
func judge(found changes, exceptions []exception, path string) error {
	var broken, tightened, unexplained, stale, listed []string
	for _, exception := range exceptions {
		listed = append(listed, exception.Changes...)
		if strings.TrimSpace(exception.Reason) == "" {
			unexplained = append(unexplained, exception.Changes...)
		}
	}
	for _, change := range found {
		if !change.tightening {
			broken = append(broken, change.text)
		} else if !slices.Contains(listed, change.text) {
			tightened = append(tightened, change.text)
		}
	}
	for _, text := range listed {
		if !slices.Contains(found, change{text: text, tightening: true}) {
			stale = append(stale, text)
		}
	}
	return errors.Join(
		section("These break the release; restore the old form, and add the new one beside it", broken),
		section("These may refuse what the release accepted; undo them, or list them with a reason in "+path, tightened),
		section("These lack a reason in "+path, unexplained),
		section("These are no tightening of this checkout; remove them from "+path, stale),
	)
}

// section gives its lines as the items of a YAML list, ready to be pasted.
func section(heading string, lines []string) error {
	if len(lines) == 0 {
		return nil
	}
	slices.Sort(lines)
	var list strings.Builder
	for _, line := range lines {
		fmt.Fprintf(&list, "\n  - '%s'", strings.ReplaceAll(line, "'", "''"))
	}
	return fmt.Errorf("%s:%s", heading, &list)
}
