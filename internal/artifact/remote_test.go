package artifact_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/gomega"

	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/testregistry"
)

// teams is a registry in which each user may reach only the repositories under that user's name.
type teams struct {
	artifact.Remote
	host  string
	users sync.Map
}

func startTeams(t *testing.T) *teams {
	registry, content := &teams{}, testregistry.Handler()
	registry.Remote = serve(t, func(w http.ResponseWriter, r *http.Request) {
		user, _, given := r.BasicAuth()
		if given {
			registry.users.Store(user, true)
		}
		switch {
		case given && strings.HasPrefix(r.URL.Path, "/v2/"+user+"/"):
			content.ServeHTTP(w, r)
		case user == "outsider":
			w.WriteHeader(http.StatusNotFound)
		default:
			w.Header().Set("WWW-Authenticate", `Basic realm="test"`)
			w.WriteHeader(http.StatusUnauthorized)
		}
	})
	registry.host = artifact.Registry(registry.Reference)
	return registry
}

// logins takes pairs of a path and a user.
func (r *teams) logins(pairs ...string) string {
	var entries []string
	for i := 0; i < len(pairs); i += 2 {
		entries = append(entries, fmt.Sprintf(`%q:{"username":%q,"password":"word"}`, r.host+pairs[i], pairs[i+1]))
	}
	return "{" + strings.Join(entries, ",") + "}"
}

func (r *teams) roundTrip(t *testing.T, team string) error {
	r.users.Clear()
	r.Reference = r.host + "/" + team + "/m:1"
	if _, err := r.Push(t.Context(), module); err != nil {
		return err
	}
	_, _, err := r.Pull(t.Context())
	return err
}

func (r *teams) seen() (users []any) {
	for user := range r.users.Range {
		users = append(users, user)
	}
	return users
}

func TestEachRepositoryGetsItsOwnLogin(t *testing.T) {
	for _, source := range []string{artifact.LoginKey, artifact.LegacyLoginKey, "Docker's configuration"} {
		t.Run(source, func(t *testing.T) {
			g, registry := NewWithT(t), startTeams(t)
			logins := registry.logins("/team-a", "team-a", "/team-b", "team-b", "/team-c", "team-c")
			switch config := []byte(`{"auths":` + logins + `}`); source {
			case artifact.LoginKey:
				registry.Secret[source] = config
			case artifact.LegacyLoginKey:
				registry.Secret[source] = []byte(logins)
			default:
				registry.UseDockerConfig = true
				t.Setenv("DOCKER_CONFIG", t.TempDir())
				g.Expect(os.WriteFile(filepath.Join(os.Getenv("DOCKER_CONFIG"), "config.json"), config, 0o600)).To(Succeed())
			}
			for _, team := range []string{"team-a", "team-b", "team-c"} {
				g.Expect(registry.roundTrip(t, team)).To(Succeed())
				g.Expect(registry.seen()).To(ConsistOf(team))
			}
			if !registry.UseDockerConfig {
				g.Expect(registry.roundTrip(t, "team-d")).To(MatchError(ContainSubstring("it has none for " + registry.host + "/team-d/m")))
				g.Expect(registry.seen()).To(BeEmpty())
			}
		})
	}
}

func TestEachMatchingLoginIsTried(t *testing.T) {
	g, registry := NewWithT(t), startTeams(t)
	registry.Secret[artifact.LoginKey] = []byte(`{"auths":` +
		registry.logins("/team-a/m", "expired", "/team-a", "outsider", "/team", "team-a", "", "unused") + `}`)
	g.Expect(registry.roundTrip(t, "team-a")).To(Succeed())
	g.Expect(registry.seen()).To(ConsistOf("expired", "outsider", "team-a"))

	registry.Reference = registry.host + "/team-a/m:absent"
	_, _, err := registry.Pull(t.Context())
	g.Expect(err).To(MatchError(ContainSubstring("not found")), "a refused login must not hide what a good one met")
}
