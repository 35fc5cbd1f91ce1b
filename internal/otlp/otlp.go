// Package otlp reads where traces go from OpenTelemetry's standard variables.
package otlp

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"golang.org/x/net/http/httpguts"
)

// EnvTracesEndpoint holds the whole URL to which traces are posted.
const EnvTracesEndpoint = "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT"

const defaultTimeout = 10 * time.Second

// Collector is a receiver of OTLP over HTTP.
type Collector struct {
	URL *url.URL
	// Header may hold credentials.
	Header  http.Header
	Timeout time.Duration
}

// ReadCollector returns nil if the variables ask for no traces. Its errors
// never quote a URL or a header, since either may hold a credential.
func ReadCollector(getenv func(string) string) (*Collector, error) {
	setting := func(name string) string {
		return cmp.Or(getenv("OTEL_EXPORTER_OTLP_TRACES_"+name), getenv("OTEL_EXPORTER_OTLP_"+name))
	}
	exporter := strings.ToLower(getenv("OTEL_TRACES_EXPORTER"))
	if setting("ENDPOINT") == "" || exporter == "none" || strings.EqualFold(getenv("OTEL_SDK_DISABLED"), "true") {
		return nil, nil
	}
	if exporter != "" && exporter != "otlp" {
		return nil, fmt.Errorf("OTEL_TRACES_EXPORTER must be otlp or none, not %q", exporter)
	}
	if protocol := setting("PROTOCOL"); protocol != "" && protocol != "http/protobuf" {
		return nil, fmt.Errorf("OTEL_EXPORTER_OTLP_PROTOCOL must be http/protobuf, not %q; collectors take it on port 4318", protocol)
	}

	target, err := url.Parse(setting("ENDPOINT"))
	if err != nil || target.Scheme != "http" && target.Scheme != "https" || target.Hostname() == "" {
		return nil, errors.New("OTEL_EXPORTER_OTLP_ENDPOINT must be a URL such as http://collector.monitoring.svc:4318")
	}
	if getenv(EnvTracesEndpoint) == "" {
		target.Path, target.RawPath = strings.TrimSuffix(target.Path, "/")+"/v1/traces", ""
	}
	collector := &Collector{URL: target, Timeout: defaultTimeout}
	if text := setting("TIMEOUT"); text != "" {
		milliseconds, err := strconv.ParseInt(text, 10, 32)
		if err != nil || milliseconds <= 0 {
			return nil, fmt.Errorf("OTEL_EXPORTER_OTLP_TIMEOUT must be a positive number of milliseconds, not %q", text)
		}
		collector.Timeout = time.Duration(milliseconds) * time.Millisecond
	}
	if collector.Header, err = parseHeaders(setting("HEADERS")); err != nil {
		return nil, err
	}
	return collector, nil
}

func parseHeaders(list string) (http.Header, error) {
	header := http.Header{}
	for pair := range strings.FieldsFuncSeq(list, func(char rune) bool { return char == ',' }) {
		name, encoded, found := strings.Cut(pair, "=")
		name = strings.TrimSpace(name)
		value, err := url.PathUnescape(strings.TrimSpace(encoded))
		if !found || err != nil || !httpguts.ValidHeaderFieldName(name) || !httpguts.ValidHeaderFieldValue(value) {
			return nil, errors.New("OTEL_EXPORTER_OTLP_HEADERS must be name=value pairs, separated by commas, with percent-encoded values")
		}
		header.Add(name, value)
	}
	return header, nil
}
