package charset

import "testing"

func TestDecode(t *testing.T) {
	for _, test := range []struct{ name, contentType, body, want, fault string }{
		{"no label", "", "é", "é", ""},
		{"empty", "text/plain; charset=utf-16", "", "", ""},
		{"UTF-8 mark", "application/json", "\xEF\xBB\xBFé", "é", ""},
		{"only the first mark goes", "", "\xEF\xBB\xBF\xEF\xBB\xBFa", "\uFEFFa", ""},
		{"a mark beats the label", "text/plain; charset=iso-8859-15", "\xFF\xFE\xAC\x20", "€", ""},
		{"big-endian mark", "", "\xFE\xFF\xD8\x3D\xDE\x00", "😀", ""},
		{"UTF-16 without a mark", "text/plain; charset=utf-16", "a\x00", "a", ""},
		{"Latin-9", "application/json;CHARSET=\"ISO-8859-15\"", "\xA4", "€", ""},
		{"Latin-1 means windows-1252", "text/plain; charset=latin1", "\x80\xE9", "€é", ""},
		{"UTF-8 under a server's default label", "text/plain; charset=ISO-8859-1", "é", "é", ""},
		{"another label is believed", "text/plain; charset=windows-1251", "\xC5\xB8", "Её", ""},
		{"Shift_JIS", "text/plain; a; charset=Shift_JIS; charset=utf-8", "\x93\xFA\x96\x7B", "日本", ""},
		{"seven bits", "text/plain; charset=iso-2022-jp", "\x1B$BF|\x1B(B", "日", ""},
		{"unknown label", "text/plain; charset=binary", "é", "é", ""},
		{"a replacement character that was sent", "text/plain; charset=utf-16be", "\xFF\xFD", "\uFFFD", ""},
		{"broken UTF-8", "text/plain", "a\xFF", "a\uFFFD", "invalid UTF-8"},
		{"half a surrogate pair", "", "\xFE\xFF\xD8\x3D\x00a", "\uFFFDa", "invalid UTF-16BE"},
		{"broken Shift_JIS", "text/plain; charset=sjis", "a\x93", "a\uFFFD", "invalid SHIFT_JIS"},
		{"unknown label and no UTF-8", "text/plain; charset=cp037", "\xC1", "\uFFFD", `invalid UTF-8, and its charset "cp037" is unknown`},
	} {
		text, err := Decode([]byte(test.body), test.contentType)
		fault := ""
		if err != nil {
			fault = err.Error()
		}
		if string(text) != test.want || fault != test.fault {
			t.Errorf("%s: got %q and the error %q, want %q and %q", test.name, text, fault, test.want, test.fault)
		}
	}
}

func TestUTF8IsNotCopied(t *testing.T) {
	body := []byte(`{"name":"é"}`)
	if allocations := testing.AllocsPerRun(10, func() { _, _ = Decode(body, "application/json; charset=utf-8") }); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}
