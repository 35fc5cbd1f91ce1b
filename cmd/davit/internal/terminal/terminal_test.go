package terminal

import "testing"

func TestEscape(t *testing.T) {
	for text, want := range map[string]string{
		"plain\n\tü 日本 🚤":    "plain\n\tü 日本 🚤",
		"\x1b[2J\r\a\x7f":    `\u001b[2J\u000d\u0007\u007f`,
		"\u009b31m\u202eabc": `\u009b31m\u202eabc`,
		"\x9b31m":            "\ufffd31m",
	} {
		if got := Escape(text); got != want {
			t.Errorf("Escape(%q) = %q, want %q", text, got, want)
		}
	}
}
