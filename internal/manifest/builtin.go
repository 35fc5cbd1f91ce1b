package manifest

import (
	"encoding/json"
	"maps"
	"slices"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/util/validation"
	"k8s.io/apimachinery/pkg/util/validation/field"
)

// requiredKeys holds what Secrets of some types must have.
var requiredKeys = map[corev1.SecretType][]string{
	corev1.SecretTypeDockerConfigJson: {corev1.DockerConfigJsonKey},
	corev1.SecretTypeDockercfg:        {corev1.DockerConfigKey},
	corev1.SecretTypeTLS:              {corev1.TLSCertKey, corev1.TLSPrivateKeyKey},
	corev1.SecretTypeSSHAuth:          {corev1.SSHAuthPrivateKey},
}

// admitBuiltin stands in for the API server's handling of Secrets and
// ConfigMaps, which no library offers.
func admitBuiltin(object any) (faults field.ErrorList) {
	switch object := object.(type) {
	case *corev1.Secret:
		object.Data, object.StringData = merge(object.Data, object.StringData), nil
		for _, key := range requiredKeys[object.Type] {
			path := field.NewPath("data").Key(key)
			if value, found := object.Data[key]; !found {
				faults = append(faults, field.Required(path, ""))
			} else if key == corev1.DockerConfigJsonKey && json.Unmarshal(value, new(map[string]any)) != nil {
				faults = append(faults, field.Invalid(path, field.OmitValueType{}, "must be a JSON object"))
			}
		}
		return append(faults, validateData(object.Data)...)
	case *corev1.ConfigMap:
		for _, key := range slices.Sorted(maps.Keys(object.Data)) {
			if _, twice := object.BinaryData[key]; twice {
				faults = append(faults, field.Invalid(field.NewPath("data").Key(key), key, "duplicate of key present in binaryData"))
			}
		}
		return append(faults, validateData(merge(object.BinaryData, object.Data))...)
	}
	return nil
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
