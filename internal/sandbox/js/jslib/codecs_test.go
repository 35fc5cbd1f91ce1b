package jslib

import (
	"fmt"
	"strings"
	"testing"
)

func TestRFC4648Vectors(t *testing.T) {
	for _, codec := range []struct {
		module, variant string
		vectors         [7]string
	}{
		{"base64", "undefined", [7]string{"", "Zg==", "Zm8=", "Zm9v", "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy"}},
		{"base64", `"base64url"`, [7]string{"", "Zg", "Zm8", "Zm9v", "Zm9vYg", "Zm9vYmE", "Zm9vYmFy"}},
		{"base32", `"base32"`, [7]string{"", "MY======", "MZXQ====", "MZXW6===", "MZXW6YQ=", "MZXW6YTB", "MZXW6YTBOI======"}},
		{"base32", `"base32hex"`, [7]string{"", "CO======", "CPNG====", "CPNMU===", "CPNMUOG=", "CPNMUOJ1", "CPNMUOJ1E8======"}},
		{"hex", "undefined", [7]string{"", "66", "666f", "666f6f", "666f6f62", "666f6f6261", "666f6f626172"}},
	} {
		for length, encoded := range codec.vectors {
			plain := "foobar"[:length]
			decode := "String.fromCharCode(...%s.decode(%q, %s))"
			expect(t, map[string]string{
				fmt.Sprintf("%s.encode(utf8(%q), %s)", codec.module, plain, codec.variant):        encoded,
				fmt.Sprintf(decode, codec.module, encoded, codec.variant):                         plain,
				fmt.Sprintf(decode, codec.module, strings.TrimRight(encoded, "="), codec.variant): plain,
			})
		}
	}
}

func TestDecodersAreStrict(t *testing.T) {
	expect(t, map[string]string{
		`base64.encode(hex.decode("FbfF"))`:              "+/8=",
		`base64.encode(hex.decode("fbff"), "base64url")`: "-_8",
		`base64.decode("-_8=", "base64url")`:             "251,255",
		`base32.decode("mzxq")`:                          "102,111",
	})
	for _, call := range []string{
		`base64.decode("-_8")`, `base64.decode("+/8", "base64url")`, `base64.decode("Zm9v\n\n\n\n")`, `base64.decode("Zh==")`,
		`base64.decode("Z")`, `base64.decode("Zg=")`, `base64.decode("Zg==Zg==")`, `base64.decode(1)`, `base64.decode("", "base32")`,
		`base32.decode("M")`, `base32.decode("MZ")`, `base32.decode("M1")`, `base32.decode("MY==")`, `base32.decode("ſA")`,
		`hex.decode("f")`, `hex.decode("zz")`, `hex.decode("0x00")`, `base32.encode("text")`,
	} {
		expect(t, map[string]string{call: "!invalid"})
	}
}

func TestFormURLEncoded(t *testing.T) {
	expect(t, map[string]string{
		`form.encode({z: "a b", a: "~*é&=", 10: "", 9: "", gone: undefined})`: "10=&9=&a=%7E*%C3%A9%26%3D&z=a+b",
		`json(form.decode("?a=1&b=x+y%21&a=2&c&&d=%zz%4"))`:                   `{"a":"2","b":"x y!","c":"","d":"%zz%4"}`,
		`json(form.decode("__proto__=x&bad=%ff"))`:                            "{\"__proto__\":\"x\",\"bad\":\"\uFFFD\"}",
		`form.encode({a: 1})`: "!invalid",
		`form.encode("a=1")`:  "!invalid",
		`form.decode({})`:     "!invalid",
	})
}
