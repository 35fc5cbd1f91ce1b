package jslib

import (
	"testing"
	"time"

	"github.com/google/uuid"
)

func TestUUID(t *testing.T) {
	const (
		name  = `{namespace: "6ba7b810-9dad-11d1-80b4-00c04fd430c8", name: "www.example.com"}`
		shape = `.replace(/^[0-9a-f]{8}-[0-9a-f]{4}-(.)[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/, "$1")`
	)
	expect(t, map[string]string{
		// The vectors of RFC 9562, appendix A.
		`uuid.default("v3", ` + name + `)`: "5df41881-3aed-3515-88a7-2f4a814cf09e",
		`uuid.default("v5", ` + name + `)`: "2ed6657d-e927-568b-95e1-2665a8aea6a2",
		`uuid.default("nil")`:              "00000000-0000-0000-0000-000000000000",
		`uuid.default("max")`:              "ffffffff-ffff-ffff-ffff-ffffffffffff",

		`[undefined, "v4", "v6", "v7"].map((v) => uuid.default(v)` + shape + `)`:                                                    "4,4,6,7",
		`["v4", "v6", "v7"].some((v) => uuid.default(v) === uuid.default(v))`:                                                       "false",
		`var from = Date.now(), at = parseInt(uuid.default("v7").replace("-", "").slice(0, 12), 16); at >= from && at < from + 6e5`: "true",

		`uuid.default("v1")`: "!invalid UUID variant",
		`uuid.default("v5")`: "!options.namespace and options.name",
		`uuid.default("v5", {namespace: "dns", name: "a"})`: "!invalid UUID namespace",
	})
}

func TestUUIDv6MatchesRFC9562(t *testing.T) {
	got := uuidV6(time.Date(2022, 2, 22, 19, 22, 22, 0, time.UTC), uuid.MustParse("00000000-0000-4000-b3c8-9f6bdeced846"))
	if want := "1ec9414c-232a-6b00-b3c8-9f6bdeced846"; got.String() != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFillRandomStaysInsideItsView(t *testing.T) {
	expect(t, map[string]string{
		`var all = new Uint8Array(48); rand.default(new DataView(all.buffer, 16, 16));
		 [0, 16, 32].map((at) => all.subarray(at, at + 16).some(Boolean))`: "false,true,false",
		`rand.default([0])`: "!TypedArray",
	})
}
