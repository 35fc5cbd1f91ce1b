// @ts-expect-error: Only the compiler knows this file.
import { itoa_buffered } from "util/number";
import { dtoa_buffered, ftoa_buffered } from "xjb-as";
import { BACKSLASH, COLON, COMMA, ESCAPED, ESCAPE_LETTERS, OPEN_BRACE, OPEN_BRACKET, QUOTE, SPACE, Units, toHex, unitAt } from "./characters";
import { enter, fail, leave } from "./fault";
import { Reader } from "./reader";

/** Enough for any number. xjb-as writes past the digits that it keeps. */
const NUMBER_ROOM = 64;

/** Builds compact JSON, and refuses what would make it invalid. */
export class Writer {
  private units: StaticArray<u16> = new StaticArray<u16>(128);
  private capacity: i32 = 128;
  private length: i32 = 0;

  toString(): string {
    return String.UTF16.decodeUnsafe(changetype<usize>(this.units), <usize>this.length << 1);
  }

  /** Ends the call with the path of the value that comes next. */
  reject(trouble: string): void {
    fail(this.toString(), this.length, trouble);
  }

  mark(code: i32): void {
    store<u16>(this.reserve(1), code);
    this.length++;
  }

  /** Adds text that is known to be right. */
  append(text: string): void {
    const units = changetype<Units>(text);
    this.appendPart(units, 0, units.length);
  }

  /** Adds the value that starts at a position of a checked text. */
  copy(text: string, start: i32): void {
    const reader = new Reader(text, start);
    reader.skip();
    this.appendPart(changetype<Units>(text), start, reader.position);
  }

  /** Adds text that the source made, which must be exactly one value. */
  raw(text: string): void {
    // Only an error reads this view of the buffer, and it stops at the length.
    enter(changetype<string>(this.units), this.length);
    const reader = new Reader(text);
    reader.skip();
    reader.finish();
    leave();
    this.append(text);
  }

  /** Adds a comma, unless an array or object has just been opened. */
  item(): void {
    const last = <i32>load<u16>(changetype<Units>(this.units).address(this.length - 1));
    if (last != OPEN_BRACE && last != OPEN_BRACKET) this.mark(COMMA);
  }

  key(name: string): void {
    this.item();
    this.string(name);
    this.mark(COLON);
  }

  string(text: string): void {
    const units = changetype<Units>(text);
    const length = units.length;
    this.mark(QUOTE);
    let start = 0;
    for (let at = 0; at < length; at++) {
      const code = units.at(at);
      if (code >= SPACE && code != QUOTE && code != BACKSLASH && (code & 0xf800) != 0xd800) continue;
      if ((code & 0xfc00) == 0xd800 && (units.at(at + 1) & 0xfc00) == 0xdc00) {
        at++;
        continue;
      }
      this.appendPart(units, start, at);
      this.escape(code);
      start = at + 1;
    }
    this.appendPart(units, start, length);
    this.mark(QUOTE);
  }

  integer<T>(value: T): void {
    const target = this.reserve(NUMBER_ROOM);
    this.length += isSigned<T>() ? itoa_buffered<i64>(target, <i64>value) : itoa_buffered<u64>(target, <u64>value);
  }

  /** Writes the fewest digits that read back as the same number, as JavaScript does. */
  float(value: f64, single: bool): void {
    if (!isFinite(value)) this.reject(isNaN(value) ? "cannot write NaN" : "cannot write an infinite number");
    const target = this.reserve(NUMBER_ROOM);
    this.length += single ? ftoa_buffered(target, <f32>value) : dtoa_buffered(target, value);
  }

  private appendPart(units: Units, start: i32, end: i32): void {
    memory.copy(this.reserve(end - start), units.address(start), <usize>(end - start) << 1);
    this.length += end - start;
  }

  private escape(code: i32): void {
    this.mark(BACKSLASH);
    for (let i = 0; i < ESCAPED.length; i++) {
      if (unitAt(ESCAPED, i) != code) continue;
      this.mark(unitAt(ESCAPE_LETTERS, i));
      return;
    }
    this.append("u" + toHex(code));
  }

  /** Returns the address at which so many more units fit. */
  @inline
  private reserve(count: i32): usize {
    if (this.length + count > this.capacity) this.grow(count);
    return changetype<usize>(this.units) + (<usize>this.length << 1);
  }

  private grow(count: i32): void {
    this.capacity = max(this.length + count + NUMBER_ROOM, this.length + (this.length >> 1));
    const larger = new StaticArray<u16>(this.capacity);
    memory.copy(changetype<usize>(larger), changetype<usize>(this.units), <usize>this.length << 1);
    this.units = larger;
  }
}
