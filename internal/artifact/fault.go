package artifact

import (
	"crypto/x509"
	"encoding/json"
	"errors"
	"net/http"
	"regexp"

	"oras.land/oras-go/v2/errdef"
	"oras.land/oras-go/v2/registry/remote/auth"
	"oras.land/oras-go/v2/registry/remote/errcode"

	"davit.dev/davit/internal/clip"
	"davit.dev/davit/internal/names"
)

// Fault is the kind of a failure at a registry. Each kind has another remedy.
type Fault string

// The kinds of Fault. Unavailable is any failure that is not one of the others.
const (
	Missing     Fault = "Missing"
	Damaged     Fault = "Damaged"
	Denied      Fault = "Denied"
	Untrusted   Fault = "Untrusted"
	Unavailable Fault = "Unavailable"
)

// FaultOf sorts an error of a Remote.
func FaultOf(err error) Fault {
	response, answered := errors.AsType[*errcode.ErrorResponse](err)
	_, untrusted := errors.AsType[x509.UnknownAuthorityError](err)
	_, damaged := errors.AsType[digestError](err)
	switch {
	case untrusted:
		return Untrusted
	case damaged:
		return Damaged
	case errors.Is(err, auth.ErrBasicCredentialNotFound),
		answered && (response.StatusCode == http.StatusUnauthorized || response.StatusCode == http.StatusForbidden):
		return Denied
	case errors.Is(err, errdef.ErrNotFound):
		return Missing
	default:
		return Unavailable
	}
}

// LoadFailure is how runners tell the manager that they cannot pull a Function's
// artifact. The zero value is none. Authors can write it too, so it decides
// nothing but the Ready condition, and runners check it for themselves.
type LoadFailure struct {
	// Record is the name of the artifact's ConfigMap, which no other build has.
	Record string `json:"record"`
	Fault  Fault  `json:"fault"`
	Cause  string `json:"cause"`
}

const maxCauseBytes = 640

// urlQuery may hold a signature, where a registry redirects to its storage.
var urlQuery = regexp.MustCompile(`(https?://[^\s"?]*)\?[^\s"]*`)

// NewLoadFailure describes an error in words that anyone who reads the Function may see.
func NewLoadFailure(record string, err error) LoadFailure {
	return LoadFailure{record, FaultOf(err), clip.Text(urlQuery.ReplaceAllString(err.Error(), "$1"), maxCauseBytes)}
}

// LoadFailureIn reads a Function's annotations. A malformed one counts as none.
func LoadFailureIn(annotations map[string]string) (failure LoadFailure) {
	if text, found := annotations[names.AnnotationLoadFailure]; !found || json.Unmarshal([]byte(text), &failure) != nil {
		return LoadFailure{}
	}
	return failure
}

// Annotation returns the value of names.AnnotationLoadFailure.
func (f LoadFailure) Annotation() string {
	text, _ := json.Marshal(f) // Strings always encode.
	return string(text)
}
