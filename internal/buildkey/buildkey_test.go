package buildkey

import "testing"

func TestAKeyFollowsTheLanguageAndTheCode(t *testing.T) {
	key := Of("typescript", []byte("a"))
	if again := Of("typescript", []byte("a")); again != key {
		t.Errorf("one source has the keys %s and %s", key, again)
	}
	for change, other := range map[string]string{
		"code":      Of("typescript", []byte("b")),
		"language":  Of("javascript", []byte("a")),
		"toolchain": Of("assemblyscript", []byte("a")),
	} {
		if other == key {
			t.Errorf("another %s left the key as it was", change)
		}
	}
}
