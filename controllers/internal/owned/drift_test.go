package owned

import (
	"encoding/json"
	"errors"
	"testing"
)

func TestDrift(t *testing.T) {
	const desired = `{"name": "a", "unset": null, "empty": {}, "rules": [{"verb": "get"}]}`
	for actual, want := range map[string]bool{
		`{"name": "a", "rules": [{"verb": "get"}]}`:                          true,
		`{"name": "a", "default": 1, "rules": [{"verb": "get", "more": 2}]}`: true,
		`{"name": "b", "rules": [{"verb": "get"}]}`:                          false,
		`{"name": {"a": 1}, "rules": [{"verb": "get"}]}`:                     false,
		`{"name": "a"}`: false,
		`{"name": "a", "rules": [{"verb": "get", "command": ["sh"]}]}`:            false,
		`{"name": "a", "rules": [{"verb": "list"}]}`:                              false,
		`{"name": "a", "rules": [{"verb": "get"}, {"verb": "deletecollection"}]}`: false,
	} {
		var have, need any
		if err := errors.Join(json.Unmarshal([]byte(actual), &have), json.Unmarshal([]byte(desired), &need)); err != nil {
			t.Fatal(err)
		}
		if found := drift("", have, need); len(found) == 0 != want {
			t.Errorf("the drift of %s is %v", actual, found)
		}
	}
}
