package alga

import (
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"
)

var hopByHop = []string{
	"connection", "keep-alive", "proxy-authenticate", "proxy-authorization", "proxy-connection",
	"te", "trailer", "transfer-encoding", "upgrade",
}

// endToEnd copies headers, less those that concern one connection and the one
// that withheld names in lower case.
func endToEnd(headers map[string]string, withheld string) map[string]string {
	var connection []string
	for name, value := range headers {
		if strings.EqualFold(name, "connection") {
			connection = append(connection, value)
		}
	}
	kept := make(map[string]string, len(headers))
	for name, value := range headers {
		lower := strings.ToLower(name)
		if lower != withheld && !slices.Contains(hopByHop, lower) && !httpguts.HeaderValuesContainsToken(connection, lower) {
			kept[name] = value
		}
	}
	return kept
}
