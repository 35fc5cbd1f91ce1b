package js_test

import (
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
)

func TestBuiltIns(t *testing.T) {
	for expression, want := range map[string]string{
		`Object.groupBy([1, 2, 3], (n) => n % 2)`:                                           `{"0":[2],"1":[1,3]}`,
		`Object.keys(Promise.withResolvers())`:                                              `["promise","resolve","reject"]`,
		`[...new Set([1, 2]).difference(new Set([1]))]`:                                     `[2]`,
		`[3, 1].toSorted().values().map((n) => n * 2).toArray()`:                            `[2,6]`,
		`/(?<=a)(?<x>\p{Script=Greek}).\p{Emoji}/su.exec("aα\n😀").groups.x`:                 `"α"`,
		`await Array.fromAsync([Promise.resolve(1), 2], async (n, i) => n + i)`:             `[1,3]`,
		`await Array.fromAsync({length: 1, 0: Promise.resolve(3)})`:                         `[3]`,
		`[new WeakRef([1]).deref(), new FinalizationRegistry(() => {}).unregister({})]`:     `[[1],false]`,
		`((o) => (Error.captureStackTrace(o), typeof o.stack))({})`:                         `"string"`,
		`((log) => { { using a = {[Symbol.dispose]: () => log.push(1)} } return log })([])`: `[1]`,

		`/a(b)(x)?(?<n>c|d)\1\k<n>/d.exec("zabcbc").indices`:         `[[1,6],[2,3],null,[3,4]]`,
		`/(?<=(?<n>a))b/d.exec("😀ab").indices.groups`:                `{"n":[2,3]}`,
		`[..."a1b2".matchAll(/[(a-z](\d)/dg)].map((m) => m.indices)`: `[[[0,2],[1,2]],[[2,4],[3,4]]]`,
		`"aÉ1".match(/[\p{L}--[a-z]]/gv)`:                            `["É"]`,
		`"abc αβ".match(/[\p{L}&&\p{ASCII}]+/gv)`:                    `["abc"]`,
		`"ab-c".replace(/[\q{ab}\-]/gv, "_")`:                        `"__c"`,
		`"a1b".split(/[^[a-z]]/v)`:                                   `["a","b"]`,
		`[/a/d instanceof RegExp, /a/ instanceof RegExp, String(/[a--b]/vg), RegExp(/a/g).flags, new RegExp("a").test("a")]`: `[true,true,"/[a--b]/gv","g",true]`,
	} {
		t.Run(expression, example{source: returning(expression), output: want}.check)
	}
}

func TestLocalesThatCannotBeHonouredAreRefused(t *testing.T) {
	for expression, named := range map[string]string{
		`(1234.5).toLocaleString("de-DE")`:                                   `the locale "de-DE"`,
		`[1n].toLocaleString("en-US", {style: "currency", currency: "USD"})`: `the option style: "currency"`,
		`new Date().toLocaleDateString("en-US", {timeZone: "Asia/Tokyo"})`:   `the option timeZone: "Asia/Tokyo"`,
		`new Date().toLocaleDateString(undefined, {month: "long"})`:          `the option month: "long"`,
		`new Date().toLocaleTimeString([], {hour: "2-digit"})`:               `naming hour without minute, second`,
		`"I".toLocaleLowerCase("tr")`:                                        `the locale "tr"`,
		`"a".localeCompare("b", "de-u-co-phonebk")`:                          `the locale "de-u-co-phonebk"`,
		`"a".localeCompare("b", "en", {ignorePunctuation: true})`:            `the option ignorePunctuation: true`,
		`"a".localeCompare("б", "ru")`:                                       `these letters`,
	} {
		t.Run(expression, example{source: returning(expression), reason: guest.GuestError, message: "does not support " + named}.check)
	}
}

func TestUnmentionedBuiltInsAreNotInstalled(t *testing.T) {
	example{source: returning(`["Ref"].some((suffix) => "Weak" + suffix in globalThis)`), output: `false`}.check(t)
}
