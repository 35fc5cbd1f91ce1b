package example

import (
	"errors"
	"testing"

	"davit.dev/davit/davittest"
)

func TestGreetsAContact(t *testing.T) {
	t.Parallel()
	davit.Stub("shop", "crm.example.com", crm())
	if err := davit.Apply(t.Context(), "shop", tenant+"---\n"+contact); err != nil {
		t.Fatal(err)
	}

	output, err := davit.Run(t.Context(), "shop", "greet", `{"id": "7"}`)
	if want := `{"greeting":"Hello, Ada"}`; output != want {
		t.Errorf("got %s (%v), want %s", output, err, want)
	}
}

func TestNeedsATenantThatAllowsTheHost(t *testing.T) {
	t.Parallel()
	davit.Stub("closed", "crm.example.com", crm())
	if err := davit.Apply(t.Context(), "closed", contact); err != nil {
		t.Fatal(err)
	}

	_, err := davit.Run(t.Context(), "closed", "greet", `{"id": "7"}`)
	if failure, ok := errors.AsType[*davittest.RunError](err); !ok || failure.Reason != "EgressDenied" {
		t.Errorf("got %v, want EgressDenied", err)
	}
}
