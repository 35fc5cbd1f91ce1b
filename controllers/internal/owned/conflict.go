package owned

import (
	"errors"
	"fmt"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/conditions"
)

// ConflictError says that someone else's object has a name that Davit needs.
type ConflictError struct {
	Kind, Name string
}

func (e *ConflictError) Error() string {
	return fmt.Sprintf("%s %s exists and is not Davit's; delete or rename it", e.Kind, e.Name)
}

// ConflictOr returns the verdict on a ConflictError, and otherwise for any other failure.
func ConflictOr(err error, otherwise conditions.Verdict) conditions.Verdict {
	if conflict, ok := errors.AsType[*ConflictError](err); ok {
		return conditions.Stalled(v1alpha1.ReasonNameConflict, conflict.Error())
	}
	return otherwise
}
