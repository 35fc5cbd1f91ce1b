package otlp

import (
	"fmt"
	"strings"
	"testing"
)

func TestReadCollector(t *testing.T) {
	const prefix, base = "OTEL_EXPORTER_OTLP_", "OTEL_EXPORTER_OTLP_ENDPOINT=http://c:4318 "
	for variables, want := range map[string]string{
		"":                                 "off",
		"OTEL_SERVICE_NAME=x":              "off",
		base + "OTEL_SDK_DISABLED=TRUE":    "off",
		base + "OTEL_TRACES_EXPORTER=none": "off",

		base:                                "http://c:4318/v1/traces map[] 10s",
		prefix + "ENDPOINT=https://c/otlp/": "https://c/otlp/v1/traces map[] 10s",
		base + prefix + "TRACES_ENDPOINT=http://t/as":   "http://t/as map[] 10s",
		base + prefix + "TIMEOUT=250":                   "http://c:4318/v1/traces map[] 250ms",
		base + prefix + "HEADERS=a=b%20c+d,key=hush==,": "http://c:4318/v1/traces map[A:[b c+d] Key:[hush==]] 10s",

		base + "OTEL_TRACES_EXPORTER=zipkin": "OTEL_TRACES_EXPORTER must be",
		base + prefix + "PROTOCOL=grpc":      prefix + "PROTOCOL must be",
		base + prefix + "TIMEOUT=10s":        prefix + "TIMEOUT must be",
		base + prefix + "HEADERS=hush":       prefix + "HEADERS must be",
		base + prefix + "HEADERS=a=hush%0A":  prefix + "HEADERS must be",
		prefix + "ENDPOINT=user:hush@c:4318": prefix + "ENDPOINT must be",
	} {
		environment := map[string]string{}
		for pair := range strings.FieldsSeq(variables) {
			name, value, _ := strings.Cut(pair, "=")
			environment[name] = value
		}
		got := "off"
		collector, err := ReadCollector(func(name string) string { return environment[name] })
		if err != nil {
			got = err.Error()
		} else if collector != nil {
			got = fmt.Sprint(collector.URL, collector.Header, collector.Timeout)
		}
		if !strings.HasPrefix(got, want) || err != nil && strings.Contains(got, "hush") {
			t.Errorf("%s: got %q, want %q", variables, got, want)
		}
	}
}
