// Reads dates. Date.fromString takes any text, and makes some date of it.

import { COLON, COMMA, DOT, LETTER_T, LETTER_Z, MINUS, PLUS, SPACE, ZERO, isDigit, isLetter, unitAt } from "./characters";
import { fail, shorten } from "./fault";
import { Reader } from "./reader";

const EXPECTED = 'a date such as "2026-03-05T10:00:00Z"';
const MINUTE: i64 = 60_000;
const DAY: i64 = 24 * 60 * MINUTE;
const DAYS_IN_400_YEARS: i64 = 146_097;
const MAX_TIME: i64 = 100_000_000 * DAY;

export function readDate(reader: Reader): Date {
  reader.peek();
  const start = reader.position;
  const parser = new DateParser(reader.string(EXPECTED));
  const time = parser.parse();
  if (!parser.valid) {
    fail(reader.text, start, "expected " + EXPECTED + ", found " + shorten(reader.text.substring(start, reader.position)));
  }
  return new Date(time);
}

/** Reads ISO 8601's extended form, cut short after any part but the hour. With no offset, it is UTC. */
class DateParser {
  valid: bool = true;
  private position: i32 = 0;

  constructor(private text: string) {}

  parse(): i64 {
    const sign = this.sign();
    const year = sign == 0 ? this.number(4, 4, 9999) : sign * this.number(6, 6, 999_999);
    const month = this.take(MINUS) ? this.number(1, 2, 12) : 1;
    const hasDay = this.take(MINUS);
    let time = this.midnight(year, month, hasDay ? this.number(1, 2, 31) : 1);
    if (hasDay && (this.takeLetter(LETTER_T) || this.take(SPACE))) time += this.timeOfDay() - this.offset();
    this.require(this.position == this.text.length && abs(time) <= MAX_TIME);
    return time;
  }

  private midnight(year: i32, month: i32, day: i32): i64 {
    // The calendar repeats after 400 years, and Date.UTC would read the year 50 as 1950.
    const like = 2000 + (year % 400);
    const time = Date.UTC(like, max(month, 1) - 1, day, 0, 0, 0, 0);
    this.require(month > 0 && new Date(time).getUTCDate() == day);
    return time + <i64>((year - like) / 400) * DAYS_IN_400_YEARS * DAY;
  }

  private timeOfDay(): i64 {
    const hours = this.number(1, 2, 24);
    this.require(this.take(COLON));
    let time = <i64>(hours * 60 + this.number(1, 2, 59)) * MINUTE;
    if (this.take(COLON)) {
      time += this.number(1, 2, 59) * 1000;
      if (this.take(DOT) || this.take(COMMA)) time += this.milliseconds();
    }
    this.require(time <= DAY);
    return time;
  }

  private milliseconds(): i32 {
    this.require(isDigit(this.peek()));
    let total = 0;
    for (let worth = 100; isDigit(this.peek()); worth /= 10) total += worth * this.number(1, 1, 9);
    return total;
  }

  private offset(): i64 {
    const sign = this.takeLetter(LETTER_Z) ? 0 : this.sign();
    if (sign == 0) return 0;
    const hours = this.number(1, 2, 23);
    const minutes = this.take(COLON) || isDigit(this.peek()) ? this.number(2, 2, 59) : 0;
    return <i64>(sign * (hours * 60 + minutes)) * MINUTE;
  }

  private number(fewestDigits: i32, mostDigits: i32, largest: i32): i32 {
    let value = 0;
    let digits = 0;
    for (; digits < mostDigits && isDigit(this.peek()); digits++) value = value * 10 + unitAt(this.text, this.position++) - ZERO;
    this.require(digits >= fewestDigits && value <= largest);
    return min(value, largest);
  }

  private sign(): i32 {
    if (this.take(MINUS)) return -1;
    return this.take(PLUS) ? 1 : 0;
  }

  private takeLetter(letter: i32): bool {
    return isLetter(this.peek(), letter) && this.take(this.peek());
  }

  private take(mark: i32): bool {
    if (this.peek() != mark) return false;
    this.position++;
    return true;
  }

  private peek(): i32 {
    return unitAt(this.text, this.position);
  }

  private require(condition: bool): void {
    if (!condition) this.valid = false;
  }
}
