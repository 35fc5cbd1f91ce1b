package main

import (
	"slices"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"
)

// expect takes the changes in order, one a line, with "~ " before a tightening.
func expect(t *testing.T, found changes, want string) {
	t.Helper()
	var lines []string
	for _, change := range found {
		if change.tightening {
			change.text = "~ " + change.text
		}
		lines = append(lines, change.text)
	}
	slices.Sort(lines)
	if got := strings.Join(lines, "\n"); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func parse[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := yaml.UnmarshalStrict([]byte(text), &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func TestSchemas(t *testing.T) {
	for _, test := range []struct {
		before, after, want string
		// undoingIsSafe says that the way back is no break.
		undoingIsSafe bool
	}{
		{`properties: {a: {}}`, ``, `f.a: field removed`, true},
		{`items: {properties: {a: {}}}`, `items: {}`, `f[].a: field removed`, true},
		{`additionalProperties: {type: string}`, ``, `f.*: field removed`, true},
		{`additionalProperties: {}`, `additionalProperties: {maxLength: 1}`, `~ f.*: maxLength 1 added`, true},
		{`type: string`, `type: integer`, `f: type changed from "string" to "integer"`, false},
		{`x-kubernetes-int-or-string: true`, `type: string`, `f: type changed from "integer or string" to "string"`, false},
		{`properties: {a: {}}`, `properties: {a: {}}, required: [a]`, `f.a: newly required`, true},
		{``, `properties: {a: {}}, required: [a]`, `f.a: newly required`, false},
		{``, `properties: {a: {properties: {b: {}}, required: [b], maxProperties: 1}}`, ``, false},
		{`enum: [a, b]`, `enum: [a]`, `f: enum value "b" removed`, true},
		{``, `enum: [a]`, `~ f: enum ["a"] added`, true},
		{`default: 1`, `default: 2`, `f: default changed from 1 to 2`, false},
		{`default: {a: 1}`, ``, `f: default changed from {"a":1} to null`, false},
		{``, `default: a`, `f: default changed from null to "a"`, false},
		{`nullable: true`, ``, `f: nullable changed from true to false`, true},
		{`x-kubernetes-preserve-unknown-fields: true`, ``, `f: unknown fields dropped`, true},
		{``, `x-kubernetes-embedded-resource: true`, `f: embedded resource changed from false to true`, false},
		{``, `x-kubernetes-list-type: set`, `f: list type changed from "atomic" to "set"`, false},
		{``, `x-kubernetes-list-type: atomic`, ``, true},
		{`x-kubernetes-list-map-keys: [a]`, `x-kubernetes-list-map-keys: [b]`, `f: list keys changed from ["a"] to ["b"]`, false},
		{``, `x-kubernetes-map-type: atomic`, `~ f: map type set to atomic`, false},
		{``, `maximum: 1000000`, `~ f: maximum 1000000 added`, true},
		{`maximum: 2`, `maximum: 1`, `~ f: maximum tightened from 2 to 1`, true},
		{`minimum: 0`, `minimum: 1`, `~ f: minimum tightened from 0 to 1`, true},
		{`maxLength: 2`, `maxLength: 1`, `~ f: maxLength tightened from 2 to 1`, true},
		{`minLength: 1`, `minLength: 2`, `~ f: minLength tightened from 1 to 2`, true},
		{`maxItems: 2`, `maxItems: 1`, `~ f: maxItems tightened from 2 to 1`, true},
		{`minItems: 1`, `minItems: 2`, `~ f: minItems tightened from 1 to 2`, true},
		{`maxProperties: 2`, `maxProperties: 1`, `~ f: maxProperties tightened from 2 to 1`, true},
		{`minProperties: 1`, `minProperties: 2`, `~ f: minProperties tightened from 1 to 2`, true},
		{`maximum: 1`, `maximum: 1, exclusiveMaximum: true`, `~ f: exclusiveMaximum set to true`, true},
		{`minimum: 1`, `minimum: 1, exclusiveMinimum: true`, `~ f: exclusiveMinimum set to true`, true},
		{``, `multipleOf: 2`, `~ f: multipleOf set to 2`, true},
		{``, `format: uuid`, `~ f: format set to "uuid"`, true},
		{``, `pattern: a`, `~ f: pattern set to "a"`, true},
		{`pattern: a`, `pattern: b`, `~ f: pattern set to "b"`, false},
		{``, `oneOf: [{required: [a]}]`, `~ f: oneOf set to [{"required":["a"]}]`, true},
		{``, `x-kubernetes-validations: [{rule: a, message: why}]`, `~ f: rule ca978112 added (why)`, true},
		{`x-kubernetes-validations: [{rule: b}]`, `x-kubernetes-validations: [{rule: a}]`, `~ f: rule ca978112 added (a)`, false},
		{`x-kubernetes-validations: [{rule: a}]`, `x-kubernetes-validations: [{rule: a, message: why}]`, ``, true},
		{`description: a`, `description: b`, ``, true},
	} {
		t.Run(test.before+" to "+test.after, func(t *testing.T) {
			before, after := parse[*schema](t, "{"+test.before+"}"), parse[*schema](t, "{"+test.after+"}")
			var done, undone changes
			done.schema(place{path: ".f"}, before, after)
			expect(t, done, test.want)
			if undone.schema(place{path: ".f"}, after, before); (len(undone) == 0) != test.undoingIsSafe {
				t.Errorf("the way back gives %v", undone)
			}
		})
	}
}
