package artifact

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"oras.land/oras-go/v2/registry"
	"oras.land/oras-go/v2/registry/remote/auth"
)

// tried returns the keys whose logins a reference gets, in order.
func tried(t *testing.T, keys, reference string) string {
	t.Helper()
	g := NewWithT(t)
	var entries, users []string
	for key := range strings.FieldsSeq(keys) {
		entries = append(entries, fmt.Sprintf(`%q:{"username":%[1]q}`, key))
	}
	parsed, err := registry.ParseReference(reference)
	g.Expect(err).NotTo(HaveOccurred())
	logins, err := Remote{Secret: map[string][]byte{LoginKey: []byte(`{"auths":{` + strings.Join(entries, ",") + `}}`)}}.logins(parsed)
	g.Expect(err).NotTo(HaveOccurred())
	for _, login := range logins {
		g.Expect(login(t.Context(), "elsewhere.example")).To(BeZero())
		credential, err := login(t.Context(), parsed.Host())
		g.Expect(err).NotTo(HaveOccurred())
		users = append(users, credential.Username)
	}
	return strings.Join(users, " ")
}

func TestLoginsAreTheKubeletsChoice(t *testing.T) {
	for _, test := range []struct{ keys, reference, want string }{
		{"r.test/team-a r.test/team-b", "r.test/team-b/m:1", "r.test/team-b"},
		{"r.test/team-a r.test/team-b", "r.test/team-c/m:1", ""},
		{"r.test *.test r.test/a/m r.test/a *.test/a", "r.test/a/m", "r.test/a/m r.test/a r.test *.test/a *.test"},
		{"r.test/a r.test/a/", "r.test/ab/m", "r.test/a"},
		{"r.test/a/m:1", "r.test/a/m:1", ""},
		{"https://r.test/v1/ http://r.test/v2/a", "r.test/a/m", "http://r.test/v2/a https://r.test/v1/"},
		{"https://r.test/ r.test/v10", "r.test/m", "https://r.test/"},
		{"r.test r.test:443 r.test:5000", "r.test:5000/m", "r.test:5000"},
		{"r.test:443 r.test:*", "r.test/m", ""},
		{"*.test *.*.test eu-*.r.test us-*.r.test r.test *", "eu-1.r.test/m", "eu-*.r.test *.*.test"},
		{"r.test", "r.test.other/m", ""},
		{"[::1]:5000 [::2]:5000", "[::1]:5000/m", "[::1]:5000"},
		{"%zz r.test", "r.test/m", "r.test"},
		{"https://index.docker.io/v1/", "docker.io/a/m", "https://index.docker.io/v1/"},
		{"https://index.docker.io/v1/", "r.test/a/m", ""},
		{"index.docker.io docker.io/a docker.io/b", "docker.io/a/m", "docker.io/a"},
		{"index.docker.io docker.io", "index.docker.io/a/m", "docker.io"},
		{"index.docker.io registry-1.docker.io", "registry-1.docker.io/a/m", "registry-1.docker.io"},
		{"index.docker.io registry-1.docker.io", "docker.io/a/m", "index.docker.io"},
	} {
		if got := tried(t, test.keys, test.reference); got != test.want {
			t.Errorf("%s gets %q of %q, want %q", test.reference, got, test.keys, test.want)
		}
	}
}

func TestOtherSpellingsOfARegistryCountToo(t *testing.T) {
	for key, reference := range map[string]string{
		"registry-1.docker.io":        "docker.io/a/m",
		"https://index.docker.io/v1/": "registry-1.docker.io/a/m",
		"docker.io/a":                 "registry-1.docker.io/a/m",
		"https://r.test/v2":           "r.test/m",
		"R.test":                      "r.TEST/m",
	} {
		if tried(t, key, reference) != key {
			t.Errorf("%s does not get the login of %s", reference, key)
		}
	}
}

func TestTheFormsOfALogin(t *testing.T) {
	for entry, want := range map[string]auth.Credential{
		`{"auth":"YTpiOmM="}`:                       {Username: "a", Password: "b:c"},
		`{"auth":"YTpiOmM=\n"}`:                     {Username: "a", Password: "b:c"},
		`{"auth":"YTpiOmM","username":"other"}`:     {Username: "a", Password: "b:c"},
		`{"username":"a","password":"b"}`:           {Username: "a", Password: "b"},
		`{"identitytoken":"a","registrytoken":"b"}`: {RefreshToken: "a", AccessToken: "b"},
	} {
		g := NewWithT(t)
		logins, err := parseKeyring([]byte(`{"r.test":`+entry+`,"https://r.test":`+entry+`}`), true)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(logins.lookup("r.test", "m")).To(ConsistOf(want), entry)
	}
}
