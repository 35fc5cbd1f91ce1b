package endpoint

import (
	"bytes"
	"fmt"
	"log/slog"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func ExampleConfig() {
	base, _ := NewConfig(map[string]Endpoint{
		"crm":  {Method: "GET", URLTemplate: "https://crm.example.com/contacts"},
		"mail": {Method: "POST", URLTemplate: "https://mail.example.com/send"},
	})
	staging, _ := base.WithoutEndpoint("mail").
		WithEndpoint("crm", Endpoint{Method: "GET", URLTemplate: "https://staging.example.com/contacts"})
	_, err := base.WithEndpointOverrides(map[string]Endpoint{"crm": {Method: "GET", URLTemplate: "crm.example.com"}})

	fmt.Println(base.Hosts())
	fmt.Println(staging.Hosts())
	fmt.Println(err)
	// Output:
	// [crm.example.com mail.example.com]
	// [staging.example.com]
	// invalid endpoint "crm": url_template: must start with http:// or https://
}

func TestHostsLeavesOutWhatAPolicyWouldRefuse(t *testing.T) {
	config, err := NewConfig(map[string]Endpoint{
		"plain":         {Method: "GET", URLTemplate: "https://api.example.com/"},
		"in an address": {Method: "GET", URLTemplate: "http://192.0.{net}.1/", URLParamSpecs: map[string]URLParamSpec{"net": {}}},
		"all of it":     {Method: "GET", URLTemplate: "http://{host}/", URLParamSpecs: map[string]URLParamSpec{"host": {}}},
		"short address": {Method: "GET", URLTemplate: "http://127.1/"},
		"wildcard":      {Method: "GET", URLTemplate: "https://*.example.org/"},
	})
	if err != nil {
		t.Fatal(err)
	}
	if hosts := config.Hosts(); !slices.Equal(hosts, []string{"api.example.com"}) {
		t.Errorf("got the hosts %q", hosts)
	}
}

// erase zeroes all the memory that value leads to.
func erase(value reflect.Value) {
	switch value.Kind() {
	case reflect.Pointer:
		if !value.IsNil() {
			value.Elem().SetZero()
		}
	case reflect.Struct:
		for _, field := range value.Fields() {
			erase(field)
		}
	case reflect.Slice, reflect.Map:
		for _, item := range value.Seq2() {
			erase(item)
		}
		value.Clear()
	}
}

func TestConfigSharesNoMemoryWithItsCallers(t *testing.T) {
	text := strings.NewReplacer(`_ms": 0`, `_ms": 1`, `bytes": 0`, `bytes": 1`, `""`, `"x"`, "false", "true").
		Replace(string(fullConfig(t)))
	given := maps.Collect(parse[Config](t, []byte(text)).All())
	config, err := NewConfig(given)
	if err != nil {
		t.Fatal(err)
	}
	before := marshal(t, config)
	erase(reflect.ValueOf(given))
	erase(reflect.ValueOf(maps.Collect(config.All())))
	if after := marshal(t, config); !bytes.Equal(before, after) {
		t.Errorf("changed from %s\nto %s", before, after)
	}
}

func TestSecretIsNotPrinted(t *testing.T) {
	secret := NewSecret("hunter2")
	holder := struct{ Shown, hidden Secret }{secret, secret}
	var printed bytes.Buffer
	for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%d"} {
		fmt.Fprintf(&printed, verb+verb, secret, holder)
	}
	slog.New(slog.NewJSONHandler(&printed, nil)).Info("", "secret", secret, "holder", holder)
	slog.New(slog.NewTextHandler(&printed, nil)).Info("", "secret", secret, "holder", holder)
	if strings.Contains(printed.String(), "hunter2") || secret.Reveal() != "hunter2" {
		t.Errorf("printed %s", &printed)
	}
}
