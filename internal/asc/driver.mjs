// Runs asc once, in the toolchain's folder, with a Request on stdin. It prints
// "ready" when the compiler has loaded, and then a Reply. A crash before that
// line is the toolchain's fault; a crash after it is the source's.
import { readFileSync } from "node:fs";
import path from "node:path";
import { json } from "node:stream/consumers";
import asc from "assemblyscript/asc";
import JSONTransform from "json-as/transform/lib/index.js";
import { SimpleParser } from "json-as/transform/lib/util.js";

/**
 * @typedef {{ entry: string, files: Record<string, string> }} Request
 * @typedef {{ file?: string, line?: number, column?: number, message: string }} Diagnostic
 * @typedef {{ module?: string, diagnostics: Diagnostic[] }} Reply
 */

const PACKAGES = ["node_modules/json-as/", "node_modules/xjb-as/"];
const ERROR_CATEGORY = 3;
const FILE_NOT_FOUND = 6054;
const MAX_DIAGNOSTICS = 100;

// Scans of json-as 1.6.0 that misread strings. The transform's corrections apply to the methods that it generates.
const TRANSFORM = "node_modules/json-as/transform/lib/index.js";
const PARSERS = "node_modules/json-as/assembly/deserialize";
const CORRECTIONS = [
  // These three take any quote after a backslash for an escaped one, and so run past the end of "a\\".
  {
    file: TRANSFORM,
    wrong: "while (!(load<u16>(srcStart) == 34 && load<u16>(srcStart - 2) != 92)) srcStart += 2;",
    right: "while (srcStart < srcEnd && load<u16>(srcStart) != 34) srcStart += load<u16>(srcStart) == 92 ? 4 : 2;",
  },
  {
    file: TRANSFORM,
    wrong: "if (code == 34 && load<u16>(srcStart - 2) !== 92) {",
    right: "if (code == 92) srcStart += 2; else if (code == 34) {",
  },
  {
    file: `${PARSERS}/swar/array/shared.ts`,
    wrong: "if (char == QUOTE && load<u16>(srcStart - 2) != BACK_SLASH)",
    right: "if (char == BACK_SLASH) srcStart += 2; else if (char == QUOTE)",
  },
  // These count the brackets inside strings too.
  ...["array/array", "array/struct", "staticarray/array", "staticarray/struct"].map((name) => ({
    file: `${PARSERS}/naive/${name}.ts`,
    wrong: /const code = load<u16>\((\w+)\);(?=\s+if \(code == \w+ && depth\+\+ == 0\))/g,
    right: "$& if (code == 34) for ($1 += 2; $1 < srcEnd && load<u16>($1) != 34; ) $1 += load<u16>($1) == 92 ? 4 : 2;",
  })),
];

const request = /** @type {Request} */ (await json(process.stdin));
const files = new Map(Object.entries(request.files));
/** @type {Reply} */
const reply = { diagnostics: [] };

/**
 * @param {string} file
 * @param {string} text
 * @returns {string}
 */
function correct(file, text) {
  return CORRECTIONS.reduce((code, fix) => (fix.file === file ? code.replaceAll(fix.wrong, fix.right) : code), text);
}

/**
 * Fails on a json-as that the corrections were not written for.
 * @returns {void}
 */
function mendJSONAs() {
  for (const { file, wrong } of CORRECTIONS) {
    const text = readFileSync(file, "utf8");
    if (text.replaceAll(wrong, "") === text) throw new Error(`${file} lacks the line to correct: ${wrong}`);
  }
  const parse = SimpleParser.parseClassMember.bind(SimpleParser);
  SimpleParser.parseClassMember = (code, owner) => parse(correct(TRANSFORM, code), owner);
  // The default mode reads four UTF-16 units at a time, and corrupts a surrogate pair that spans two reads.
  process.env.JSON_MODE = "NAIVE";
}

/**
 * The compiler's whole view of the disk: the request's files and the sources of PACKAGES.
 * @param {string} name
 * @param {string} [directory]
 * @returns {string | null}
 */
function readFile(name, directory = ".") {
  const file = path.relative(".", path.resolve(directory, name));
  const given = files.get(file);
  if (given !== undefined) return given;
  if (!file.endsWith(".ts") || !PACKAGES.some((prefix) => file.startsWith(prefix))) return null;
  try {
    return correct(file, readFileSync(file, "utf8"));
  } catch {
    return null; // asc tries several names for each import.
  }
}

/**
 * @param {import("assemblyscript/asc").DiagnosticMessage} diagnostic
 * @returns {void}
 */
function reportDiagnostic({ category, code, message, range }) {
  if (category !== ERROR_CATEGORY || reply.diagnostics.length === MAX_DIAGNOSTICS) return;
  if (code === FILE_NOT_FOUND) {
    message += ' A Function is one file; it can import "json-as", "davit/alga" and the standard library.';
  }
  const file = range?.source?.normalizedPath;
  const text = file && readFile(file.replace(/^~lib\//, "node_modules/"));
  if (!range || !text) {
    reply.diagnostics.push({ message: file ? `${message} (in ${file})` : message });
    return;
  }
  const lines = text.slice(0, range.start).split("\n");
  reply.diagnostics.push({ file, line: lines.length, column: lines[lines.length - 1].length + 1, message });
}

mendJSONAs();
await new Promise((resolve) => process.stdout.write("ready\n", resolve));
console.log = console.error; // The transform's remarks must not mix with the reply.

const { error } = await asc
  .main([request.entry, "--outFile", "module.wasm", "--optimize", "--exportRuntime"], {
    transforms: [JSONTransform],
    readFile,
    listFiles: () => null,
    writeFile: (_name, contents) => {
      reply.module = Buffer.from(contents).toString("base64");
    },
    reportDiagnostic,
  })
  .catch((cause) => ({ error: new Error(`the compiler failed on this source: ${cause}`) }));
if (error && reply.diagnostics.length === 0) reply.diagnostics.push({ message: error.message });
// Exit at once: V8 would first finish optimising the compiler's own code.
process.stdout.write(JSON.stringify(reply), () => process.exit(0));
