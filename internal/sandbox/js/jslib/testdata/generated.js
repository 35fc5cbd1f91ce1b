// Seeded probes of URL, URLSearchParams and TextDecoder. Each function returns a line for each probe.
// record.js writes what the standards' reference implementations answer.
let seed = 1;
const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
const pick = (choices) => choices[below(choices.length)];
const some = (choices, most) => Array.from({ length: below(most + 1) }, () => pick(choices));

function probe(label, action) {
  const show = (value) => JSON.stringify(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  try {
    return `${show(label)} => ${show(action())}`;
  } catch (thrown) {
    return `${show(label)} throws ${thrown.name}`;
  }
}

const ascii = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));
const schemes = ["http:", "HTTPS:", "ws:", "ftp:", "file:", "blob:", "blob:https:", "blob:httpx:", "data:", "x+y:", "", ""];
const slashes = ["//", "//", "//", "//", "/", "", "\\\\", "///"];
const labels = [
  "a", "B", "test", "localhost", ".", ".", ".", "0", "1", "08", "0x", "0XfF", "255", "256", "4294967295", "99999999999999999999",
  "-", "+", "_", "*", "%41", "%2e", "%", "%ff", "%C3%A9", "xn--", "xn--a", "xn--bcher-kva", "é", "e\u0301", "ß", "ẞ", "İ", "。", "１",
  "\u00ad", "\u200d", "≠", "א", "😀", "\ud800", "C:", "C|",
];
const groups = ["::", "::", ":", "0:", "1", "00aB:", "ffff:", "12345", "1.2.3.4", "01.2.3.4", "[", "]", "%25x"];
const pieces = ["/", "/", "\\", ".", "..", "%2E", "a", "C:", "c|", " ", " ", "?", "#", "^", "'", "&", "=", "+", "%", "%20", "%C3", "é", "😀", "\udc00"];
const text = (most) => some([...pieces, pick(ascii), pick(ascii), pick(ascii)], most).join("");
const host = () => (below(7) ? pick(labels) + some([...labels, pick(ascii)], 3).join("") : `[${some(groups, 4).join("")}]`);
const port = () => pick(["", "", "", "", "", ":", ":0", ":80", ":0443", ":65535", ":65536", ":8x"]);
const url = () => pick(schemes) + pick(slashes) + (below(6) ? "" : text(2) + pick(["@", ":p@"])) + host() + port() + pick(["/", "/", ""]) + text(5);
const bases = ["https://u:p@h:8/a/b?q#f", "file:///C:/a/b", "file://h/a", "x://h/a", "x://", "x:/a", "x:/.//a", "data:a ?q#f", "ws://h:443/"];
const parts = ["protocol", "username", "password", "host", "hostname", "port", "pathname", "search", "hash", "href"];

function urls(count) {
  const describe = (it) => [it.href, it.origin, it.host, it.pathname, it.search, it.hash, String(it.searchParams)].join(" ");
  return Array.from({ length: count }, (_, i) => {
    if (i % 3 < 2) {
      const args = i % 3 ? [below(2) ? url() : text(5), pick(bases)] : [url()];
      return probe(args, () => describe(new URL(...args)));
    }
    const base = pick(bases);
    const steps = [0, 1].map(() => [
      pick([...parts, "append", "set", "delete", "sort"]),
      pick([() => text(4), () => host() + port(), () => pick(schemes), () => port().slice(1)])(),
    ]);
    return probe([base, ...steps], () => {
      const changed = new URL(base);
      const params = changed.searchParams;
      for (const [name, value] of steps) {
        if (parts.includes(name)) changed[name] = value;
        else params[name](value, value);
      }
      return describe(changed);
    });
  });
}

function decodings(count, encodings) {
  const notable = [0, 0x30, 0x41, 0x80, 0x81, 0x9f, 0xa0, 0xbb, 0xbd, 0xbf, 0xc3, 0xd8, 0xdc, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xfd, 0xfe, 0xff];
  return Array.from({ length: count }, () => {
    const [label, options] = [pick(encodings), pick([{}, {}, { fatal: true }, { ignoreBOM: true }])];
    const chunks = [0, 1, 2].map(() => some([...notable, below(256), below(256), below(256)], 3));
    chunks[0].unshift(...pick([[], [], [], [0xef, 0xbb, 0xbf], [0xff, 0xfe], [0xfe, 0xff]]));
    return probe([label, options, chunks], () => {
      const decoder = new TextDecoder(label, options);
      return decoder.encoding + " " + chunks.map((chunk, i) => decoder.decode(Uint8Array.from(chunk), { stream: i < 2 })).join("");
    });
  });
}

function generate(scale) {
  const encodings = ["utf-8", " UTF8\n", "unicode20utf8", "utf-16", "utf-16be", "latin1", "l9", "cp1251", "koi8-r", "windows-874", "x-user-defined"];
  return [...urls(scale * 3), ...decodings(scale, encodings)].join("\n");
}
