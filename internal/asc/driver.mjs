// Runs asc once, in the toolchain's folder, with a Request on stdin. It prints
// "ready" when the compiler has loaded, and then a Reply. A crash before that
// line is the toolchain's fault; a crash after it is the source's.
// Node gets one script: the files of transform/, and then this one.
import { readFileSync } from "node:fs";
import path from "node:path";
import { json } from "node:stream/consumers";
import * as as from "assemblyscript";
import asc from "assemblyscript/asc";

/**
 * @typedef {{ entry: string, files: Record<string, string> }} Request
 * @typedef {{ file?: string, line?: number, column?: number, message: string }} Diagnostic
 * @typedef {{ module?: string, diagnostics: Diagnostic[] }} Reply
 */

const FLOAT_PRINTER = "node_modules/xjb-as/";
const ERROR_CATEGORY = 3;
const FILE_NOT_FOUND = 6054;
const MAX_DIAGNOSTICS = 100;
/** What unsupported, in library/json/shapes.ts, makes the compiler say. */
const UNSUPPORTED_TYPE = /^Property '__jsonUnsupported' does not exist on type '[^<]*<(.*)>'/;

const request = /** @type {Request} */ (await json(process.stdin));
const files = new Map(Object.entries(request.files));
/** @type {Reply} */
const reply = { diagnostics: [] };

/**
 * The compiler's whole view of the disk: the request's files and the sources of FLOAT_PRINTER.
 * @param {string} name
 * @param {string} [directory]
 * @returns {string | null}
 */
function readFile(name, directory = ".") {
  const file = path.relative(".", path.resolve(directory, name));
  const given = files.get(file);
  if (given !== undefined) return given;
  if (!file.endsWith(".ts") || !file.startsWith(FLOAT_PRINTER)) return null;
  try {
    return readFileSync(file, "utf8");
  } catch {
    return null; // asc tries several names for each import.
  }
}

/**
 * The compiler does not tell which use of a generic function led to an error in it.
 * @param {string} type
 * @returns {{ start: number, source: { normalizedPath: string } } | null} Where the source declares the type, or else first names it.
 */
function firstMention(type) {
  const [name] = /\w+(?=<|$)/.exec(type) ?? [];
  const text = files.get(request.entry);
  const found = name && (new RegExp(`(?<=\\b(class|interface)\\s)${name}\\b`).exec(text) ?? new RegExp(`\\b${name}\\b`).exec(text));
  return found ? { start: found.index, source: { normalizedPath: request.entry } } : null;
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
  const type = UNSUPPORTED_TYPE.exec(message)?.[1].replaceAll(/[~\w/-]+\//g, "");
  if (type) {
    message = `JSON cannot hold the type ${type}. Give a class of your own the decorator @json, or leave the field out with @omit.`;
    range = firstMention(type);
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

putSettersFirst();
await new Promise((resolve) => process.stdout.write("ready\n", resolve));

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
if (error instanceof SourceFault) reportDiagnostic({ category: ERROR_CATEGORY, message: error.message, range: error.range });
if (error && reply.diagnostics.length === 0) reply.diagnostics.push({ message: error.message });
// Exit at once: V8 would first finish optimising the compiler's own code.
process.stdout.write(JSON.stringify(reply), () => process.exit(0));
