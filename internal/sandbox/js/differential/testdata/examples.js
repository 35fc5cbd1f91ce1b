// break runs a finally that awaits
async function* g() { try { yield 1 } finally { await 0; log("closed") } }
for await (const x of g()) break;
log("after");

// two loops share an async generator
const it = (async function* () { yield await "A"; yield await "B" })();
await Promise.all([1, 2].map(async (loop) => { for await (const x of it) log(loop, x) }));

// return reaches through yield star
async function* inner() { try { yield 1 } finally { await 0; yield "cleaning"; log("inner") } }
async function* outer() { try { yield* inner() } finally { await 0; log("outer") } }
const it = outer();
log(await Promise.all([it.next(), it.return(5), it.next(), it.next()]));

// return of a rejected promise throws in the generator
async function* inner() { try { yield 1 } catch (e) { yield e } }
const it = inner();
log(await it.next(), await it.return(Promise.reject(2)));
await watch("unstarted", inner().return(Promise.reject(3)));

// super in an async generator beside a top-level await
class A { a() { return 1 } }
class B extends A { async *b() { yield super.a() } }
log(await new B().b().next());

// the prototypes of async generators
const prototype = Object.getPrototypeOf(Object.getPrototypeOf(async function* () {}).prototype);
async function* g() {}
log(typeof prototype[Symbol.asyncIterator], prototype.isPrototypeOf(g()), Object.prototype.toString.call(g));

// an optional call with spread
const o = {};
log([o.f?.(...[1])]);

// other chains that end within a call
const none = null, o = {f() { return this === o }};
log([1, none?.f()(), none?.a.b(...[1]), o.f?.(...[]), (o?.f)(), (o?.f)``, delete none?.f(...[]).x]);
attempt(() => [1, (none?.f)()]);

// a surrogate pair without the u flag
log(/[\uD800-\uDBFF][\uDC00-\uDFFF]/.test("😀"), "a😀🤖".replace(/😀|🤖/g, "_"), "😀😁".match("😁"), /[😀/]/);

// the pattern of lodash's toArray
const astral = "[\\ud800-\\udfff]", pair = "[\\ud800-\\udbff][\\udc00-\\udfff]";
log("a😀".match(RegExp(`(?:[^\\ud800-\\udfff]|${pair}|${astral})`, "g")));

// a capture after one in a lookahead
log(/(?=.*(z))(?<first>a)/.exec("abz"), [..."abz".matchAll(new RegExp("(?=.*(z))(a)", "g"))]);

// a sticky expression past the end
log("ab".replace(Object.assign(/a/y, {lastIndex: 5}), "_"));

// minus zero keeps a sort stable
const items = [1, 2, 3].map((i) => ({k: 0, i}));
log(items.toSorted((a, b) => -(a.k - b.k)), items.sort((a, b) => -(a.k - b.k)), Int8Array.of(1, 2, 3).sort(() => -0));

// an incremented string is a key
let n = "1";
n++;
log(new Map([[2, "two"]]).get(n));

// other whole numbers that were floats
let zero = -0, tiny = 1e-20;
const o = {n: "3"};
log(new Set([0, 1, 2]).has(-zero), zero++, ++tiny, [1].includes(zero), (o.n--, o.n), 1n);

// dates from text
log(new Date("1772704800"), new Date("2026-03-05t10:00:00z"), Date.parse("2026-03-05 10:00 CET"), Date.parse("5 March 26 1:02 pm EST"));

// dates as text
log(`${new Date(0)}`, new Date(0).toLocaleString(), new Date(0).toLocaleTimeString("en-GB"), new Date(0).toLocaleDateString("en-GB"));

// numbers and text in English
log((1234.5).toLocaleString("en-US"), "a2".localeCompare("a10", undefined, {numeric: true}), "a".localeCompare("Á", "en", {sensitivity: "base"}));

// the order of texts in other languages
const order = (words, locale, options) => log(locale, words.split(" ").sort((a, b) => a.localeCompare(b, locale, options)).join(" "));
for (const locale of "ca cs da de es fi fr hr hu is it lv nb nl no pl pt ro sk sl sv tr".split(" ")) {
  for (const options of [undefined, {sensitivity: "base"}]) order("z Å å aab ä ö ø æ ch h cs č c ñ n ll ł ş s i ı I é E e b", locale, options);
}
for (const locale of ["bg", "ru", "uk"]) order("я ё е Б б а и й", locale);
for (const locale of ["el", "ja", "ko", "ru", "zh"]) order("b B a A 1", locale);
for (const options of [{caseFirst: "upper"}, {sensitivity: "case"}, {numeric: true}, {usage: "search", sensitivity: "base"}]) {
  order("b B á Á a A a10 a2 a02 a0", "en", options);
}

// times and letter case in other languages
for (const locale of ["es-ES", "ja-JP", "pl", "zh-CN"]) log([0, 3e7, 8e7].map((time) => new Date(time).toLocaleTimeString(locale)));
log("ABC".toLocaleLowerCase("tr"), "abc".toLocaleUpperCase("el"));

// the dead zone at the top level
attempt(() => a);
attempt(() => typeof b);
attempt(() => new C());
const a = 1;
let b;
class C {}

// names that hide others
function handler() {}
class Failure {}
{
  class Failure extends Error { name = this.constructor.name }
  const handler = () => {};
  log(handler.name, new Failure(), ((callback = () => {}) => callback.name)());
}

// lone surrogates in JSON
log(JSON.parse('{"\\ud800": "\\udc00\ud800"}'), JSON.parse("1", null));

// a jump in a dead branch
for (let i = 0; i < 2; i++) { log(() => i); if (false) { let z; log(() => z); break } }

// a return that is called off
log((() => { try { return 1 } finally { do { try { return 2 } finally { break } } while (0) } })());

// delete evaluates any operand
log(delete (log("evaluated"), 1));

// the logarithm of a power of ten
log(Math.log10(1e15), Math.log10(1e-5), Math.log10(0));

// the last match
"ab-cd".replace(/(\w)-(x)?/, "");
log(RegExp.$1, RegExp.$2, RegExp.lastMatch, RegExp.leftContext, RegExp["$'"]);

// a throw out of a loop survives a finally
function* items() { try { yield 1 } finally { try { log("closed") } catch {} } }
function nested(depth) {
  try { if (depth > 0) return nested(depth - 1); for (const x of items()) throw "kept" } finally { log(depth) }
}
for (let depth = 0; depth < 18; depth++) attempt(() => nested(depth));

// an indent that is not ASCII
log(JSON.stringify([1], null, "·"));

// a default that refers to a later parameter
log((function (a = () => b, b = 2) { return [a(), b, arguments.length] })(undefined, 3));

// a computed setter is not enumerable
log(Object.keys(class { set [log("a")](v) {} }.prototype), Object.keys(class { static b = 1; static set [log("c")](v) {} }));

// an escaped backslash in a pattern
log(/\\[\ud800-\udbff]\\ude00/.test("\\\ud83d\\ude00"), new RegExp("\\\\/"));

// U+FFFD beside all surrogates
log(/[a\ufffd][a\ud800-\udfff]/.test("a😀"), /\ufffd{2}|a|😀/.test("😀"));

// RegExp stays itself beside the d flag
const plain = /a/, indexed = /a/d;
log(plain.constructor === RegExp, RegExp(plain) === plain, RegExp(indexed) === indexed, RegExp(plain, "g") === plain, "bab".split(plain));

// mended built-ins look native
log([Date, Date.parse, RegExp, Array.prototype.sort, JSON.parse].map((f) => /\{\s*\[native code\]\s*\}$/.test(f)));

// super in a field
class A { get p() { return 1 } }
log(new (class extends A { q = super.p })());
