package loopback

import (
	"net/http"
	"net/http/httptest"
	"testing"
)

func TestOnlyLoopbackPasses(t *testing.T) {
	for address, want := range map[string]bool{
		"127.0.0.1:80": true, "127.0.0.2:80": true, "[::1]:80": true, "LocalHost:80": true,
		":80": false, "0.0.0.0:80": false, "[::]:80": false, "192.0.2.1:80": false,
		"localhost.example:80": false, "127.0.0.1.example:80": false,
	} {
		if err := CheckAddress(address); (err == nil) != want {
			t.Errorf("CheckAddress(%q) = %v", address, err)
		}
		served, recorder := false, httptest.NewRecorder()
		Only(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { served = true })).ServeHTTP(recorder, &http.Request{Host: address})
		if served != want || (recorder.Code == http.StatusForbidden) == want {
			t.Errorf("Host %q: served %t, status %d", address, served, recorder.Code)
		}
	}
}
