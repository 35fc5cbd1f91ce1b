// Package example shows Davit inside the envtest suite of another Go module.
package example

import (
	_ "embed"
	"errors"
	"log"
	"net/http"
	"testing"
	"time"

	"github.com/go-logr/logr"
	"sigs.k8s.io/controller-runtime/pkg/envtest"
	ctrllog "sigs.k8s.io/controller-runtime/pkg/log"

	"davit.dev/davit/davittest"
)

var (
	//go:embed testdata/contact.yaml
	contact string
	//go:embed testdata/tenant.yaml
	tenant string

	davit *davittest.Davit
)

func TestMain(m *testing.M) {
	ctrllog.SetLogger(logr.Discard())
	if err := run(m); err != nil {
		log.Fatal(err)
	}
}

func run(m *testing.M) error {
	env := &envtest.Environment{ControlPlaneStartTimeout: 2 * time.Minute, ControlPlaneStopTimeout: 2 * time.Minute}
	config, err := env.Start()
	if err != nil {
		return err
	}
	if davit, err = davittest.Start(config, davittest.Options{}); err != nil {
		return errors.Join(err, env.Stop())
	}
	m.Run()
	return errors.Join(davit.Stop(), env.Stop())
}

// crm stands in for crm.example.com. It knows one contact, and wants the token.
func crm() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /contacts/7", func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Authorization") != "Bearer test-token" {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		_, _ = w.Write([]byte(`{"name": "Ada"}`))
	})
	return mux
}
