package controllers

import (
	"encoding/json"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
)

func TestTheCacheKeepsNoBulk(t *testing.T) {
	bulk := strings.Repeat("x", 100<<10)
	meta := func() metav1.ObjectMeta {
		return metav1.ObjectMeta{Name: "kept", Annotations: map[string]string{corev1.LastAppliedConfigAnnotation: bulk}}
	}
	payload := &apiextensionsv1.JSON{Raw: []byte(`"` + bulk + `"`)}
	for _, object := range []any{
		&metav1.PartialObjectMetadata{ObjectMeta: meta()},
		&corev1.Secret{ObjectMeta: meta(), Data: map[string][]byte{"token": []byte(bulk)}},
		&v1alpha1.Execution{
			ObjectMeta: meta(),
			Spec:       v1alpha1.ExecutionSpec{Input: payload, InputJSON: bulk, HTTP: &v1alpha1.HTTPRequest{Body: bulk}},
			Status:     v1alpha1.ExecutionStatus{Output: payload, OutputJSON: bulk, Logs: []v1alpha1.LogLine{{Message: bulk}}},
		},
	} {
		trimmed, err := trim(object)
		if err != nil {
			t.Fatal(err)
		}
		encoded, err := json.Marshal(trimmed)
		if err != nil || len(encoded) > 200 || !strings.Contains(string(encoded), "kept") {
			t.Errorf("%T is cached as %d bytes, %.200s (%v)", object, len(encoded), encoded, err)
		}
	}
}
