package artifact

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"strconv"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/internal/sandbox/guest"
)

// The stored format. Everything lives in the data, which the API server keeps
// immutable, and nothing in annotations, which it does not.
const (
	formatVersion = "1"

	formatKey  = "format"
	abiKey     = "abi"
	digestKey  = "digest"
	sizeKey    = "size"
	contentKey = "content.gz"
	failureKey = "failure.json"

	// A record of content in a registry has these in place of contentKey.
	manifestKey       = "manifest"
	sourceManifestKey = "sourceManifest"
)

// maxCompressedBytes leaves room for the other keys in a ConfigMap's 1 MiB.
const maxCompressedBytes = corev1.MaxSecretSize - 1<<10

// NewConfigMap returns the ConfigMap that stores content. Content that does
// not fit is a *guest.BuildError.
func NewConfigMap(meta metav1.ObjectMeta, abi guest.ABI, content []byte) (*corev1.ConfigMap, error) {
	if len(content) > guest.MaxModuleBytes {
		return nil, guest.BuildErrorf("the built code is larger than the limit of %d MiB; make it smaller",
			guest.MaxModuleBytes>>20)
	}
	var compressed bytes.Buffer
	writer := gzip.NewWriter(&compressed)
	_, err := writer.Write(content)
	if err = errors.Join(err, writer.Close()); err != nil {
		return nil, fmt.Errorf("compressing the artifact: %w", err)
	}
	if compressed.Len() > maxCompressedBytes {
		remedy := "make it smaller"
		if abi != guest.ABIMechanics {
			remedy += ", use sourceFrom.oci, or set spec.artifacts.oci on the Tenant to store what is compiled in a registry"
		}
		return nil, guest.BuildErrorf("the built code takes %d KiB compressed, and a ConfigMap holds %d KiB; %s",
			compressed.Len()>>10, maxCompressedBytes>>10, remedy)
	}
	configMap := describing(meta, Info{ABI: abi, Digest: Digest(content), Size: int64(len(content))})
	configMap.BinaryData = map[string][]byte{contentKey: compressed.Bytes()}
	return configMap, nil
}

// describing returns a record without content.
func describing(meta metav1.ObjectMeta, info Info) *corev1.ConfigMap {
	configMap := newRecord(meta)
	for key, value := range map[string]string{
		abiKey: string(info.ABI), digestKey: info.Digest, sizeKey: strconv.FormatInt(info.Size, 10),
		manifestKey: info.Manifest, sourceManifestKey: info.SourceManifest,
	} {
		if value != "" {
			configMap.Data[key] = value
		}
	}
	return configMap
}

func newRecord(meta metav1.ObjectMeta) *corev1.ConfigMap {
	return &corev1.ConfigMap{
		ObjectMeta: *meta.DeepCopy(),
		Immutable:  new(true),
		Data:       map[string]string{formatKey: formatVersion},
	}
}

// Describe returns what a ConfigMap claims to hold; only Open checks the claim.
// The record of a failed build yields its *guest.BuildError, and anything
// unreadable an errCorrupt.
func Describe(configMap *corev1.ConfigMap) (Info, error) {
	data := configMap.Data
	if data[formatKey] != formatVersion {
		return Info{}, corrupt(configMap, fmt.Errorf("it has the format %.20q, and this release reads %q",
			data[formatKey], formatVersion))
	}
	if record, failed := data[failureKey]; failed {
		failure, err := DecodeFailure([]byte(record))
		if err != nil {
			return Info{}, corrupt(configMap, err)
		}
		return Info{}, failure
	}
	size, err := strconv.ParseInt(data[sizeKey], 10, 64)
	if err != nil {
		return Info{}, corrupt(configMap, fmt.Errorf("its size %.20q is no number", data[sizeKey]))
	}
	info := Info{
		ABI: guest.ABI(data[abiKey]), Digest: data[digestKey], Size: size,
		Manifest: data[manifestKey], SourceManifest: data[sourceManifestKey],
	}
	switch info.ABI {
	case guest.ABIMechanics, guest.ABIHandle, guest.ABIAlga, guest.ABIWASI:
	default:
		return Info{}, corrupt(configMap, fmt.Errorf("its ABI %.20q is unknown", info.ABI))
	}
	if err := info.validate(); err != nil {
		return Info{}, corrupt(configMap, err)
	}
	return info, nil
}

// Open returns the content of a ConfigMap if it has the given digest, which
// must come from a place that the ConfigMap's writer cannot change. Every
// failure is an errCorrupt.
func Open(configMap *corev1.ConfigMap, digest string) ([]byte, error) {
	info, err := Describe(configMap)
	if errors.Is(err, errCorrupt) {
		return nil, err
	}
	if err != nil {
		return nil, corrupt(configMap, errors.New("it records a failed build"))
	}
	if info.Digest != digest {
		return nil, corrupt(configMap, fmt.Errorf("it holds %s, not %s", info.Digest, digest))
	}
	reader, err := gzip.NewReader(bytes.NewReader(configMap.BinaryData[contentKey]))
	if err != nil {
		return nil, corrupt(configMap, fmt.Errorf("decompressing it: %w", err))
	}
	content, err := readVerified(reader, info)
	if err != nil {
		return nil, corrupt(configMap, err)
	}
	return content, nil
}

func corrupt(configMap *corev1.ConfigMap, cause error) error {
	return fmt.Errorf("%w in ConfigMap %s: %w", errCorrupt, configMap.Name, cause)
}
