package artifact

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/internal/sandbox/guest"
)

var meta = metav1.ObjectMeta{Name: "greet-1a2b3c", Namespace: "shop"}

func store(t *testing.T, content []byte) *corev1.ConfigMap {
	t.Helper()
	configMap, err := NewConfigMap(meta, guest.ABIHandle, content)
	if err != nil {
		t.Fatal(err)
	}
	return configMap
}

func TestContentComesBack(t *testing.T) {
	for _, content := range [][]byte{{}, []byte("code"), make([]byte, guest.MaxModuleBytes)} {
		configMap := store(t, content)
		want := Info{ABI: guest.ABIHandle, Digest: Digest(content), Size: int64(len(content))}
		if info, err := Describe(configMap); err != nil || info != want || !*configMap.Immutable {
			t.Errorf("Describe = %+v, %v; want %+v", info, err, want)
		}
		if opened, err := Open(configMap, want.Digest); err != nil || !bytes.Equal(opened, content) {
			t.Errorf("Open gave %d bytes of %d and %v", len(opened), len(content), err)
		}
	}
}

func TestFormatOneStaysReadable(t *testing.T) {
	const digest = "sha256:ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
	configMap := &corev1.ConfigMap{
		Data: map[string]string{"format": "1", "abi": "wasi", "size": "3", "digest": digest},
		BinaryData: map[string][]byte{
			"content.gz": []byte("\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03KLJ\x06\x00\xc2A$5\x03\x00\x00\x00"),
		},
	}
	if content, err := Open(configMap, digest); err != nil || string(content) != "abc" {
		t.Errorf("got %q and %v", content, err)
	}
}

func TestDamageIsRefused(t *testing.T) {
	content := []byte("the real code")
	set := func(key, value string) func(*corev1.ConfigMap) {
		return func(c *corev1.ConfigMap) { c.Data[key] = value }
	}
	for words, damage := range map[string]func(*corev1.ConfigMap){
		`the format "2"`:             set(formatKey, "2"),
		`its size -1`:                set(sizeKey, "-1"),
		`its size 33554433`:          set(sizeKey, "33554433"),
		"reading its 14 bytes":       set(sizeKey, "14"),
		`its ABI "elf"`:              set(abiKey, "elf"),
		"is malformed":               set(digestKey, "md5:0"),
		"it records a failed build":  set(failureKey, `[{"message":"no"}]`),
		"names no fault":             set(failureKey, `[]`),
		"decompressing it":           func(c *corev1.ConfigMap) { c.BinaryData = nil },
		"it holds sha256:":           func(c *corev1.ConfigMap) { *c = *store(t, []byte("a whole other artifact")) },
		"its content has the digest": func(c *corev1.ConfigMap) { c.BinaryData = store(t, make([]byte, 1<<20)).BinaryData },
	} {
		configMap := store(t, content)
		damage(configMap)
		_, err := Open(configMap, Digest(content))
		if !errors.Is(err, errCorrupt) || !strings.Contains(err.Error(), words) || !strings.Contains(err.Error(), meta.Name) {
			t.Errorf("got %v, want errCorrupt with %q", err, words)
		}
	}
}

func TestTooBigSaysWhatToSet(t *testing.T) {
	noise := make([]byte, 1<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	for words, content := range map[string][]byte{"spec.artifacts.oci": noise, "limit of 32 MiB": make([]byte, guest.MaxModuleBytes+1)} {
		_, err := NewConfigMap(meta, guest.ABIWASI, content)
		if _, final := errors.AsType[*guest.BuildError](err); !final || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want a BuildError with %q", err, words)
		}
	}
}
