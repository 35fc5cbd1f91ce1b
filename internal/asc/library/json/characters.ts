// The characters of JSON's grammar, as UTF-16 units.

export const END = -1;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const PLUS = 0x2b;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const DOT = 0x2e;
export const ZERO = 0x30;
export const COLON = 0x3a;
export const OPEN_BRACKET = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSE_BRACKET = 0x5d;
export const LETTER_E = 0x65;
export const LETTER_F = 0x66;
export const LETTER_N = 0x6e;
export const LETTER_T = 0x74;
export const LETTER_U = 0x75;
export const LETTER_Z = 0x7a;
export const OPEN_BRACE = 0x7b;
export const CLOSE_BRACE = 0x7d;

/** The characters that have a short escape, and the letters of those escapes. */
export const ESCAPED = '"\\/\b\f\n\r\t';
export const ESCAPE_LETTERS = '"\\/bfnrt';

/**
 * A string as the collector does not see it, so something else must keep it alive. Loops use
 * this, because each use of a string or an object costs a write to the collector's shadow stack.
 */
@unmanaged
export class Units {
  @inline
  get length(): i32 {
    // The size is the end of the object's header.
    return load<i32>(changetype<usize>(this) - 4) >> 1;
  }

  /** Returns a unit, or END past the last. */
  @inline
  at(index: i32): i32 {
    return <u32>index < <u32>this.length ? <i32>load<u16>(this.address(index)) : END;
  }

  @inline
  address(index: i32): usize {
    return changetype<usize>(this) + (<usize>index << 1);
  }

  slice(start: i32, end: i32): string {
    return String.UTF16.decodeUnsafe(this.address(start), <usize>(end - start) << 1);
  }
}

/** Returns a unit of a text, or END past its last. */
export function unitAt(text: string, index: i32): i32 {
  return changetype<Units>(text).at(index);
}

export function isDigit(code: i32): bool {
  return <u32>(code - ZERO) < 10;
}

/** Reports whether a unit is a lower-case letter or its capital. */
export function isLetter(code: i32, letter: i32): bool {
  return (code | 0x20) == letter;
}

/** Returns the value of a hexadecimal digit, or -1. */
export function hexValue(code: i32): i32 {
  if (isDigit(code)) return code - ZERO;
  const letter = (code | 0x20) - 0x61;
  return <u32>letter < 6 ? letter + 10 : -1;
}

export function toHex(code: i32): string {
  return String.fromCharCodes([hexDigit(code >> 12), hexDigit(code >> 8), hexDigit(code >> 4), hexDigit(code)]);
}

function hexDigit(bits: i32): i32 {
  return "0123456789abcdef".charCodeAt(bits & 15);
}
