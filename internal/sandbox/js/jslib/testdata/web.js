// Evaluates to one line for each probe of the web globals.
// After a change, run: node --print "$(cat web.js)" > web.txt
const lines = [];
function probe(label, action) {
  try {
    lines.push(`${JSON.stringify(label)} => ${JSON.stringify(action())}`);
  } catch (thrown) {
    lines.push(`${JSON.stringify(label)} throws ${thrown.name}`);
  }
}

const parts = ["href", "origin", "protocol", "username", "password", "host", "hostname", "port", "pathname", "search", "hash"];
const describe = (url) => [...parts.map((part) => url[part]), [...url.searchParams]].join(" ");
const base = "https://user:pw@example.com:8443/a/b?x=1#top";
for (const text of [
  "HTTP://EXAMPLE.com:80/a/../b/./c d?q=a b&r=é#h i", "https://bücher.example/", "http://0x7f.1/", "http://[::FFFF:1.2.3.4]:81",
  "../c", "//other/x", "?y=%zz+1", "??a=1", "#", "", " \thttp://a/\n", "http:\\\\a\\b", "mailto:a@b.c", "data:text/plain,hi",
  "file:///c/d", "blob:https://a.b/id", "custom://Host/p", "http://a:99999", "http://a b/", "http://", "http://a/%2e%2E/😀",
]) {
  probe(text, () => describe(new URL(text)));
  probe(text, () => [URL.canParse(text), describe(new URL(text, base))]);
}
for (const part of parts.filter((name) => name !== "origin")) {
  for (const value of ["", "http", "443", "a b", "1.2:3", "?k=v&k=w", "/p?#"]) {
    probe([part, value], () => {
      const url = new URL(base);
      const params = url.searchParams;
      url[part] = value;
      return [describe(url), params.size];
    });
  }
}

for (const change of [
  (p) => p.append("a b", "~*é&"), (p) => p.set("b", "9"), (p) => p.set("new", 1), (p) => p.delete("b"),
  (p) => p.delete("b", "3"), (p) => p.sort(), (p) => [p.get("b"), p.get("z"), p.getAll("b"), p.has("b", "2")],
  (p) => [[...p.keys()], [...p.values()], Object.fromEntries(p)], (p) => p.append("one"),
  (p) => p.forEach((_, name) => p.delete(name)), (p) => ["a", "b"].forEach((name) => p.delete(name)),
]) {
  probe(String(change), () => {
    const url = new URL("http://h/?b=1&a=%20&b=3#f");
    return [change(url.searchParams), url, String(url.searchParams)];
  });
}
for (const init of [undefined, "?a=1&&b", "a=%F0%9F%98&b=%", { a: 1, b: "x" }, [["a", "1"]], new Map([["k", "v"]]), [["a"]], ["ab"]]) {
  probe(init, () => [...new URLSearchParams(new URLSearchParams(init))]);
}

probe("href", () => Object.assign(new URL(base), { href: "ws://z/?n=1" }).searchParams.get("n"));
probe("encode", () => [...new TextEncoder().encode("aé€😀\ud800")]);
probe("encodeInto", () => new TextEncoder().encodeInto("a😀é", new Uint8Array(6)));
for (const bytes of [[], [0xef, 0xbb, 0xbf, 65, 0xef, 0xbb, 0xbf], [0xf0, 0x9f, 0x98, 0x80], [0xf0, 0x9f, 65], [0xed, 0xa0, 0x80], [65, 0xc3]]) {
  for (const options of [{}, { fatal: true }, { ignoreBOM: true }]) {
    probe([bytes, options], () => new TextDecoder("UTF-8", options).decode(new Uint8Array(bytes)));
  }
  probe([bytes, "stream"], () => {
    const decoder = new TextDecoder();
    return bytes.map((byte) => decoder.decode(Uint8Array.of(byte), { stream: true })).join("") + decoder.decode();
  });
}
for (const text of ["", "Zg==", "Zg", "Zh", " Z m\n8= ", "Z", "Zg=", "/w==", "-_", "ÿ", "€"]) {
  probe(["atob", text], () => atob(text));
  probe(["btoa", text], () => btoa(text));
}
for (const action of [
  () => atob(), () => btoa(), () => btoa(Symbol()), () => URL.canParse(), () => new URL(Symbol(), base),
  () => new URLSearchParams().append("a", Symbol()), () => String(new URLSearchParams().keys()),
  () => new TextEncoder().encode(Symbol()), () => new TextEncoder().encodeInto("a", new Uint16Array(1)),
  () => new TextDecoder("utf-8", true), () => new TextDecoder("utf-8\u00a0"),
  () => { try { atob("*") } catch ({ code }) { return code } }, () => { try { new URL("*") } catch ({ code }) { return code } },
]) {
  probe(String(action), action);
}
for (const [label, bytes] of [["sjis", [0x82, 0xa0]], ["euc-kr", [0xb0, 0xa1]], ["gbk", [0xb0, 0xa1]], ["big5", [0xa4, 0x40]], ["euc-jp", [0xa4, 0xa2]]]) {
  const decoder = new TextDecoder(label);
  probe(label, () => [decoder.encoding, ...bytes.map((byte) => decoder.decode(Uint8Array.of(byte), { stream: true }))]);
  probe(label, () => new TextDecoder(label, { fatal: true }).decode(Uint8Array.of(bytes[0])));
}
lines.join("\n");
