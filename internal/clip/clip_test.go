package clip

import "testing"

func TestText(t *testing.T) {
	for text, want := range map[string]string{
		"12345678":  "12345678",
		"123456789": "12345...",
		"1234😀😀":    "1234...",
		"a\xffb":    "a\uFFFDb",
	} {
		if got := Text(text, 8); got != want {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
	}
}

func TestNames(t *testing.T) {
	const want = `"a\n", "b", "c", "d", "e" and 2 more`
	if got := Names([]string{"g", "f", "e", "d", "c", "b", "a\n"}); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
