package restapi

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"strings"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/validation"

	"davit.dev/davit/internal/names"
)

const maxSlugLength = 40

func displayName(function metav1.Object) string {
	return cmp.Or(function.GetAnnotations()[names.AnnotationDisplayName], function.GetName())
}

// objectName depends on the name alone, so that of two replicas which create
// the same name at once, the API server refuses one.
func objectName(name string) string {
	if len(validation.IsDNS1123Subdomain(name)) == 0 {
		return name
	}
	sum := sha256.Sum256([]byte(name))
	return fmt.Sprintf("%s-%x", slug(name), sum[:4])
}

// slug returns a DNS label that resembles name.
func slug(name string) string {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') })
	joined := strings.Join(words, "-")
	return cmp.Or(strings.TrimSuffix(joined[:min(len(joined), maxSlugLength)], "-"), "function")
}
