// Errors name their place, as in $.items[2].price. The place is worked out from
// the text only when there is an error, so that good input pays nothing for it.

import {
  BACKSLASH, CLOSE_BRACE, CLOSE_BRACKET, COMMA, DOT, END, MINUS, OPEN_BRACE, OPEN_BRACKET, PLUS, QUOTE, SPACE,
  isDigit, toHex, unitAt,
} from "./characters";

const MAX_SHOWN = 64;

/** A value whose text a custom deserializer is reading, perhaps with JSON.parse. */
class Enclosing {
  constructor(public text: string, public position: i32, public outer: Enclosing | null) {}
}

let enclosing: Enclosing | null = null;

/** Until leave, puts the path of a position before that of every error. */
export function enter(text: string, position: i32): void {
  enclosing = new Enclosing(text, position, enclosing);
}

export function leave(): void {
  enclosing = enclosing!.outer;
}

/** Ends the call. The text must be JSON up to the position. */
export function fail(text: string, position: i32, trouble: string): void {
  let path = pathTo(text, position);
  while (enclosing) {
    path = pathTo(enclosing!.text, enclosing!.position) + path;
    leave();
  }
  throw new Error("JSON at $" + path + ": " + trouble);
}

/** Ends the call because something else stands at the position. */
export function mismatch(text: string, position: i32, expected: string): void {
  fail(text, position, "expected " + expected + ", found " + describe(text, position));
}

export function shorten(text: string): string {
  return text.length > MAX_SHOWN ? text.substring(0, MAX_SHOWN) + "..." : text;
}

function describe(text: string, position: i32): string {
  const code = unitAt(text, position);
  if (code == END) return "the end of the text";
  if (code == QUOTE) return "a string";
  if (code == OPEN_BRACE) return "an object";
  if (code == OPEN_BRACKET) return "an array";
  let end = position;
  while (isWordUnit(unitAt(text, end)) || isNumberMark(unitAt(text, end))) end++;
  if (end > position) return shorten(text.substring(position, end));
  return code > SPACE && code < 0x7f ? "'" + String.fromCharCode(code) + "'" : "the character \\u" + toHex(code);
}

function pathTo(text: string, position: i32): string {
  // For each open array, its index. For each open object, the start of its key, negated, or NO_KEY.
  const NO_KEY = i32.MIN_VALUE;
  const open = new Array<i32>();
  for (let i = 0; i < position; i++) {
    const code = unitAt(text, i);
    const last = open.length - 1;
    if (code == OPEN_BRACKET) open.push(0);
    else if (code == OPEN_BRACE) open.push(NO_KEY);
    else if (code == CLOSE_BRACKET || code == CLOSE_BRACE) open.pop();
    else if (code == COMMA) open[last] = open[last] < 0 ? NO_KEY : open[last] + 1;
    else if (code == QUOTE) {
      const start = i;
      i = closingQuote(text, start);
      if (i < position && last >= 0 && open[last] == NO_KEY) open[last] = -start;
    }
  }
  let path = "";
  for (let i = 0; i < min(open.length, MAX_SHOWN); i++) {
    if (open[i] >= 0) path += "[" + open[i].toString() + "]";
    else if (open[i] != NO_KEY) path += step(text.substring(1 - open[i], closingQuote(text, -open[i])));
  }
  return open.length > MAX_SHOWN ? path + "..." : path;
}

/** Takes a key as the text spells it, with its escapes, so that it has no control character. */
function step(key: string): string {
  let plain = 0;
  while (isWordUnit(unitAt(key, plain))) plain++;
  return plain > 0 && plain == key.length ? "." + shorten(key) : '["' + shorten(key) + '"]';
}

function closingQuote(text: string, opening: i32): i32 {
  let i = opening + 1;
  while (i < text.length && unitAt(text, i) != QUOTE) i += unitAt(text, i) == BACKSLASH ? 2 : 1;
  return i;
}

function isWordUnit(code: i32): bool {
  return isDigit(code) || <u32>((code | 0x20) - 0x61) < 26 || code == 0x5f;
}

function isNumberMark(code: i32): bool {
  return code == MINUS || code == PLUS || code == DOT;
}
