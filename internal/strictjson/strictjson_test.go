package strictjson

import (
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
