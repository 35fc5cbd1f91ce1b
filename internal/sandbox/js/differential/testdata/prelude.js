// This names no built-in that has a polyfill, so that a program gets only those that it calls for.
const lines = [];
function show(v, depth = 0) {
  if (typeof v === "string") return `"${v.split("").map((c) => (c < " " || c > "~" ? `{${c.charCodeAt(0).toString(16)}}` : c)).join("")}"`;
  if (typeof v === "number") return Object.is(v, -0) ? "-0" : new Set([Number(`${v}`)]).has(v) ? `${v}` : `${v} but no such key`;
  if (typeof v === "bigint") return `${v}n`;
  if (typeof v === "function") return "function";
  if (Object(v) !== v) return String(v);
  if (depth > 4) return "deep";
  if (v instanceof Error) return v.name;
  const tag = Object.prototype.toString.call(v).slice(8, -1);
  if (v.getTime) return `${tag}(${v.getTime()})`;
  if (v.exec) return `${show(`${v}`)}@${v.lastIndex}`;
  if (tag === "Map" || tag === "Set") return tag + show([...v], depth + 1);
  if (Array.isArray(v)) return `[${Array.from(v, (item, i) => (i in v ? show(item, depth + 1) : "hole"))}]${"input" in v ? `@${v.index}${show(v.groups)}` : ""}`;
  return `${tag === "Object" ? "" : tag}{${Object.keys(v).map((key) => `${show(key)}:${show(v[key], depth + 1)}`)}}`;
}
const log = (...values) => (lines.length < 300 && lines.push(values.map((v) => show(v)).join(" ")), values[0]);
const attempt = (f) => { try { log(f()) } catch (e) { log("threw", e) } };
const watch = (name, promise) => promise.then((v) => log(name, v), (e) => log(name, "rejected", e));
// tick logs the turns of the job queue, and so shows the order of everything else.
const tick = async () => { for (let i = 0; i < 25; i++) { await 0; log(i) } };
const finish = async () => { for (let i = 0; i < 150; i++) await 0; return lines };
