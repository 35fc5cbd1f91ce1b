import { MINUS, Units, ZERO, isDigit, unitAt } from "./characters";
import { nearest } from "./decimal";
import { mismatch } from "./fault";
import { Reader } from "./reader";

/** Reads an integer that has no fraction and no exponent, and that fits T. */
export function readInteger<T>(reader: Reader): T {
  const start = reader.number("a whole number");
  const text = reader.text;
  const units = changetype<Units>(text);
  const negative = units.at(start) == MINUS;
  let magnitude: u64 = 0;
  let overflows = false;
  for (let at = negative ? start + 1 : start, end = reader.position; at < end; at++) {
    if (!isDigit(units.at(at))) mismatch(text, start, "a whole number with no fraction or exponent");
    const digit = <u64>(units.at(at) - ZERO);
    overflows = overflows || magnitude > u64.MAX_VALUE / 10 || magnitude * 10 > u64.MAX_VALUE - digit;
    magnitude = magnitude * 10 + digit;
  }
  if (overflows || !fits<T>(negative, magnitude)) mismatch(text, start, numberIn<T>());
  return <T>(negative ? 0 - magnitude : magnitude);
}

export function readFloat<T>(reader: Reader): T {
  const start = reader.number("a number");
  const value = nearest(reader.text, start, reader.position, sizeof<T>() == 4);
  if (!isFinite(value)) mismatch(reader.text, start, numberIn<T>());
  return <T>value;
}

/** Reports whether the integer type T holds a number. */
export function fits<T>(negative: bool, magnitude: u64): bool {
  const largest = u64.MAX_VALUE >> (64 - 8 * <u64>sizeof<T>());
  if (!isSigned<T>()) return !negative && magnitude <= largest;
  return magnitude <= (largest >> 1) + <u64>(negative ? 1 : 0);
}

export function numberIn<T>(): string {
  return "a number that fits " + nameof<T>();
}

/** Reports whether a checked number has neither a fraction nor an exponent. */
export function isIntegerLiteral(text: string, start: i32): bool {
  const reader = new Reader(text, start);
  reader.skip();
  for (let at = start + 1; at < reader.position; at++) if (!isDigit(unitAt(text, at))) return false;
  return true;
}
