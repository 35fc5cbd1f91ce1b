package strictjson

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
)

func TestUnmarshal(t *testing.T) {
	var target struct {
		Outer struct {
			Name string `json:"name"`
		} `json:"outer"`
	}
	if err := Unmarshal([]byte(`{"outer": {"name": "a"}}`), &target); err != nil || target.Outer.Name != "a" {
		t.Errorf("got %+v, %v", target, err)
	}
	for text, want := range map[string]string{
		`{"outer": {"Name": "a"}}`:   `unknown field "outer.Name"`,
		`{"outer": {}, "outer": {}}`: `duplicate field "outer"`,
		`{} {}`:                      "after top-level value",
	} {
		if err := Unmarshal([]byte(text), &target); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestAMismatchIsWordedInJSONsTerms(t *testing.T) {
	var target struct {
		Count *int64   `json:"count"`
		Size  uint16   `json:"size"`
		On    bool     `json:"on"`
		Names []string `json:"names"`
	}
	for text, want := range map[string]string{
		`{"count": "1"}`:  "count has a string where a whole number belongs",
		`{"count": 1.5}`:  "count has the number 1.5 where a whole number of at most 64 bits belongs",
		`{"size": -1}`:    "size has the number -1 where a whole number from 0 to 65535 belongs",
		`{"on": 1}`:       "on has a number where true or false belongs",
		`{"names": "a"}`:  "names has a string where an array belongs",
		`{"names": [{}]}`: "names has an object where a string belongs",
	} {
		err := Unmarshal([]byte(text), &target)
		if _, typed := errors.AsType[*json.UnmarshalTypeError](err); !typed || err.Error() != want {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}
