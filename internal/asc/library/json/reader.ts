import {
  BACKSLASH, CLOSE_BRACE, CLOSE_BRACKET, COLON, COMMA, DOT, END, ESCAPED, ESCAPE_LETTERS, LETTER_E, LETTER_U, MINUS,
  OPEN_BRACE, OPEN_BRACKET, PLUS, QUOTE, SPACE, Units, ZERO, hexValue, isDigit, isLetter, unitAt,
} from "./characters";
import { mismatch } from "./fault";

/** Reads the grammar of RFC 8259, and nothing else, from front to back. */
export class Reader {
  // The current key is a part of keyUnits: of the text itself or, if the key has escapes, of unescapedKey.
  private keyUnits: Units = changetype<Units>("");
  private unescapedKey: string = "";
  private keyStart: i32 = 0;
  private keyLength: i32 = 0;
  private escapes: bool = false;

  constructor(public text: string, public position: i32 = 0) {}

  /** Steps over white space, and returns the unit after it. */
  peek(): i32 {
    const units = changetype<Units>(this.text);
    const at = pastSpace(units, this.position);
    this.position = at;
    return units.at(at);
  }

  /** Ends the call because something else stands at the position. */
  reject(expected: string): void {
    mismatch(this.text, this.position, expected);
  }

  finish(): void {
    if (this.peek() != END) this.reject("the end of the text");
  }

  /** Steps over true, false or null, if that comes next. */
  takeWord(word: string): bool {
    this.peek();
    if (!hasAt(changetype<Units>(this.text), this.position, changetype<Units>(word))) return false;
    this.position += word.length;
    return true;
  }

  boolean(): bool {
    if (this.takeWord("true")) return true;
    if (!this.takeWord("false")) this.reject("true or false");
    return false;
  }

  /** Steps over a number, and returns where it starts. */
  number(expected: string): i32 {
    const first = this.peek();
    if (first != MINUS && !isDigit(first)) this.reject(expected);
    const units = changetype<Units>(this.text);
    const start = this.position;
    let at = first == MINUS ? start + 1 : start;
    at = units.at(at) == ZERO ? at + 1 : this.digits(at);
    if (units.at(at) == DOT) at = this.digits(at + 1);
    if (isLetter(units.at(at), LETTER_E)) {
      const sign = units.at(++at);
      at = this.digits(sign == PLUS || sign == MINUS ? at + 1 : at);
    }
    this.position = at;
    return start;
  }

  string(expected: string = "a string"): string {
    const start = this.skipString(expected);
    const end = this.position - 1;
    return this.escapes ? unescape(this.text, start, end) : changetype<Units>(this.text).slice(start, end);
  }

  /** Steps into an object and to its first member's value. Returns false, past the object, if it is empty. */
  firstMember(): bool {
    this.expect(OPEN_BRACE, "an object");
    return !this.take(CLOSE_BRACE) && this.readKey();
  }

  nextMember(): bool {
    if (this.take(COMMA)) return this.readKey();
    this.expect(CLOSE_BRACE, "',' or '}'");
    return false;
  }

  /** Steps into an array. Returns false, past the array, if it is empty. */
  firstItem(): bool {
    this.expect(OPEN_BRACKET, "an array");
    return !this.take(CLOSE_BRACKET);
  }

  nextItem(): bool {
    if (this.take(COMMA)) return true;
    this.expect(CLOSE_BRACKET, "',' or ']'");
    return false;
  }

  key(): string {
    return this.keyUnits.slice(this.keyStart, this.keyStart + this.keyLength);
  }

  keyIs(name: string): bool {
    const wanted = changetype<Units>(name);
    return this.keyLength == wanted.length && hasAt(this.keyUnits, this.keyStart, wanted);
  }

  /** Checks a value and steps over it. It does not recurse, so no depth overflows the stack. */
  skip(): void {
    const first = this.peek();
    if (first != OPEN_BRACE && first != OPEN_BRACKET) {
      this.skipScalar();
      return;
    }
    const inObject = new Array<bool>();
    do {
      const code = this.peek();
      if (code != OPEN_BRACE && code != OPEN_BRACKET) {
        this.skipScalar();
      } else if (code == OPEN_BRACE ? this.firstMember() : this.firstItem()) {
        inObject.push(code == OPEN_BRACE);
        continue;
      }
      while (inObject.length > 0 && !(inObject[inObject.length - 1] ? this.nextMember() : this.nextItem())) inObject.pop();
    } while (inObject.length > 0);
  }

  /** Returns the text of a value. */
  raw(): string {
    this.peek();
    const start = this.position;
    this.skip();
    return this.text.substring(start, this.position);
  }

  private skipScalar(): void {
    if (this.peek() == QUOTE) this.skipString("a value");
    else if (!this.takeWord("true") && !this.takeWord("false") && !this.takeWord("null")) this.number("a value");
  }

  /** Returns where the string's content starts, and sets escapes. */
  private skipString(expected: string): i32 {
    this.expect(QUOTE, expected);
    const units = changetype<Units>(this.text);
    const start = this.position;
    this.escapes = false;
    let at = start;
    for (let code = units.at(at); code != QUOTE; code = units.at(++at)) {
      if (code < SPACE) mismatch(this.text, at, "the rest of a string");
      if (code != BACKSLASH) continue;
      this.escapes = true;
      if (units.at(++at) == LETTER_U) {
        for (let i = 0; i < 4; i++) if (hexValue(units.at(++at)) < 0) mismatch(this.text, at, "a hexadecimal digit");
      } else if (escaped(units.at(at)) < 0) {
        mismatch(this.text, at, "the letter of an escape");
      }
    }
    this.position = at + 1;
    return start;
  }

  private readKey(): bool {
    const start = this.skipString("a key in quotes");
    const end = this.position - 1;
    this.keyUnits = changetype<Units>(this.text);
    this.keyStart = start;
    this.keyLength = end - start;
    if (this.escapes) this.unescapeKey(start, end);
    this.expect(COLON, "':'");
    return true;
  }

  private unescapeKey(start: i32, end: i32): void {
    this.unescapedKey = unescape(this.text, start, end);
    this.keyUnits = changetype<Units>(this.unescapedKey);
    this.keyStart = 0;
    this.keyLength = this.keyUnits.length;
  }

  private digits(start: i32): i32 {
    const units = changetype<Units>(this.text);
    let at = start;
    while (isDigit(units.at(at))) at++;
    if (at == start) mismatch(this.text, at, "a digit");
    return at;
  }

  @inline
  private take(mark: i32): bool {
    const units = changetype<Units>(this.text);
    const at = pastSpace(units, this.position);
    const found = units.at(at) == mark;
    this.position = found ? at + 1 : at;
    return found;
  }

  private expect(mark: i32, expected: string): void {
    if (!this.take(mark)) this.reject(expected);
  }
}

// @ts-expect-error: AssemblyScript allows a decorator here.
@inline
function pastSpace(units: Units, start: i32): i32 {
  let at = start;
  let code = units.at(at);
  while (code <= SPACE && (code == SPACE || code == 0x0a || code == 0x0d || code == 0x09)) code = units.at(++at);
  return at;
}

function hasAt(units: Units, position: i32, part: Units): bool {
  for (let i = 0, length = part.length; i < length; i++) if (units.at(position + i) != part.at(i)) return false;
  return true;
}

/** Returns the unit that the letter of a short escape stands for, or -1. */
function escaped(letter: i32): i32 {
  for (let i = 0; i < ESCAPE_LETTERS.length; i++) if (unitAt(ESCAPE_LETTERS, i) == letter) return unitAt(ESCAPED, i);
  return -1;
}

/** Takes the content of a checked string. A lone surrogate stays one, as in JavaScript. */
function unescape(text: string, start: i32, end: i32): string {
  const units = new StaticArray<u16>(end - start);
  let length = 0;
  for (let at = start; at < end; at++) {
    let code = unitAt(text, at);
    if (code == BACKSLASH) {
      const letter = unitAt(text, ++at);
      code = letter == LETTER_U ? 0 : escaped(letter);
      if (letter == LETTER_U) for (let i = 0; i < 4; i++) code = (code << 4) | hexValue(unitAt(text, ++at));
    }
    units[length++] = <u16>code;
  }
  return String.UTF16.decodeUnsafe(changetype<usize>(units), <usize>length << 1);
}
