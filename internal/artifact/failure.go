package artifact

import (
	"encoding/json"
	"errors"
	"fmt"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/internal/clip"
	"davit.dev/davit/internal/sandbox/guest"
)

// Bounds of a failure record. The first faults are the ones worth reading.
const (
	maxDiagnostics  = 16
	maxMessageBytes = 1 << 10
)

// storedDiagnostic pins the stored field names, whatever guest.Diagnostic's become.
type storedDiagnostic struct {
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
	Column  int    `json:"column,omitempty"`
	Message string `json:"message"`
}

// NewFailureConfigMap returns the record that stands in for the artifact of a
// failed build, so that the failure reaches the manager and is not built again.
func NewFailureConfigMap(meta metav1.ObjectMeta, failure *guest.BuildError) *corev1.ConfigMap {
	configMap := newRecord(meta)
	configMap.Data[failureKey] = string(EncodeFailure(failure))
	return configMap
}

// EncodeFailure returns the first diagnostics of a failure, as bounded JSON.
func EncodeFailure(failure *guest.BuildError) []byte {
	var stored []storedDiagnostic
	for i, diagnostic := range failure.Diagnostics {
		// One more fits where the count would go, so a record that is encoded again keeps its count.
		if i == maxDiagnostics && len(failure.Diagnostics) > i+1 {
			stored = append(stored, storedDiagnostic{Message: fmt.Sprintf("and %d more", len(failure.Diagnostics)-i)})
			break
		}
		diagnostic.File, diagnostic.Message = clip.Text(diagnostic.File, maxMessageBytes), clip.Text(diagnostic.Message, maxMessageBytes)
		stored = append(stored, storedDiagnostic(diagnostic))
	}
	record, _ := json.Marshal(stored) // Strings and integers always encode.
	return record
}

// DecodeFailure reverses EncodeFailure.
func DecodeFailure(record []byte) (*guest.BuildError, error) {
	var stored []storedDiagnostic
	if err := json.Unmarshal(record, &stored); err != nil {
		return nil, fmt.Errorf("reading the record of a failed build: %w", err)
	}
	if len(stored) == 0 {
		return nil, errors.New("the record of a failed build names no fault")
	}
	failure := &guest.BuildError{}
	for _, diagnostic := range stored {
		failure.Diagnostics = append(failure.Diagnostics, guest.Diagnostic(diagnostic))
	}
	return failure, nil
}
