package manifest

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/validation"
	"k8s.io/apimachinery/pkg/util/validation/field"
)

// admitBuiltin stands in for the API server's handling of Secrets and
// ConfigMaps, which no library offers.
func admitBuiltin(object any) (faults field.ErrorList) {
	switch object := object.(type) {
	case *corev1.Secret:
		object.Data, object.StringData = merge(object.Data, object.StringData), nil
		return slices.Concat(validateFinalizers(object.Finalizers), validateSecretType(object), validateData(object.Data))
	case *corev1.ConfigMap:
		faults = validateFinalizers(object.Finalizers)
		for _, key := range slices.Sorted(maps.Keys(object.Data)) {
			if _, twice := object.BinaryData[key]; twice {
				faults = append(faults, field.Invalid(field.NewPath("data").Key(key), key, "duplicate of key present in binaryData"))
			}
		}
		return append(faults, validateData(merge(object.BinaryData, object.Data))...)
	}
	return nil
}

// validateSecretType checks what Secrets of some types must hold.
func validateSecretType(secret *corev1.Secret) (faults field.ErrorList) {
	data := field.NewPath("data")
	has := func(key string) bool { _, found := secret.Data[key]; return found }
	require := func(present bool, path *field.Path) {
		if !present {
			faults = append(faults, field.Required(path, "for the type "+string(secret.Type)))
		}
	}
	requireObject := func(key string) {
		if require(has(key), data.Key(key)); has(key) && json.Unmarshal(secret.Data[key], new(map[string]any)) != nil {
			faults = append(faults, field.Invalid(data.Key(key), field.OmitValueType{}, "must be a JSON object"))
		}
	}
	switch secret.Type {
	case corev1.SecretTypeDockerConfigJson:
		requireObject(corev1.DockerConfigJsonKey)
	case corev1.SecretTypeDockercfg:
		requireObject(corev1.DockerConfigKey)
	case corev1.SecretTypeTLS:
		require(has(corev1.TLSCertKey), data.Key(corev1.TLSCertKey))
		require(has(corev1.TLSPrivateKeyKey), data.Key(corev1.TLSPrivateKeyKey))
	case corev1.SecretTypeSSHAuth:
		require(len(secret.Data[corev1.SSHAuthPrivateKey]) > 0, data.Key(corev1.SSHAuthPrivateKey))
	case corev1.SecretTypeBasicAuth:
		require(has(corev1.BasicAuthUsernameKey) || has(corev1.BasicAuthPasswordKey), data.Key(corev1.BasicAuthPasswordKey))
	case corev1.SecretTypeServiceAccountToken:
		require(secret.Annotations[corev1.ServiceAccountNameKey] != "", field.NewPath("metadata", "annotations").Key(corev1.ServiceAccountNameKey))
	}
	return faults
}

func validateFinalizers(finalizers []string) (faults field.ErrorList) {
	standard := []string{string(corev1.FinalizerKubernetes), metav1.FinalizerOrphanDependents, metav1.FinalizerDeleteDependents}
	for i, name := range finalizers {
		if !strings.Contains(name, "/") && !slices.Contains(standard, name) {
			faults = append(faults, field.Invalid(field.NewPath("metadata", "finalizers").Index(i), name, "must start with a domain and a slash"))
		}
	}
	return faults
}

func merge(binary map[string][]byte, text map[string]string) map[string][]byte {
	merged := map[string][]byte{}
	maps.Copy(merged, binary)
	for key, value := range text {
		merged[key] = []byte(value)
	}
	return merged
}

func validateData(data map[string][]byte) (faults field.ErrorList) {
	path, size := field.NewPath("data"), 0
	for _, key := range slices.Sorted(maps.Keys(data)) {
		size += len(data[key])
		for _, message := range validation.IsConfigMapKey(key) {
			faults = append(faults, field.Invalid(path.Key(key), key, message))
		}
	}
	if size > corev1.MaxSecretSize {
		faults = append(faults, field.TooLong(path, "", corev1.MaxSecretSize))
	}
	return faults
}
