// Turns decimal digits into the nearest float. The standard library's parseFloat keeps 19
// digits and rounds more than once, so it misses the last bit of some numbers.

import { DOT, LETTER_E, MINUS, Units, ZERO, isDigit, isLetter } from "./characters";

/** No midpoint between two floats has more digits, so later ones matter only by not all being 0. */
const MAX_DIGITS = 800;
/** A number with a decimal exponent past this, either way, is infinite or zero. */
const MAX_EXPONENT = 330;

// One large integer, least limb first. It has room for the digits, and as much again for dividing by 5 for each.
const LIMBS = memory.data(4 * 200, 4);
let limbCount = 0;
/** Whether something other than 0 has been dropped from the integer's low end. */
let inexact = false;

/** Takes a checked JSON number. With single, the result is exactly an f32, or infinite. */
export function nearest(text: string, start: i32, end: i32, single: bool): f64 {
  const units = changetype<Units>(text);
  if (units.at(start) == MINUS) return -nearest(text, start + 1, end, single);
  limbCount = 0;
  inexact = false;
  let digits = 0;
  let exponent: i64 = 0;
  let inFraction = false;
  let at = start;
  for (; at < end && !isLetter(units.at(at), LETTER_E); at++) {
    const code = units.at(at);
    if (code == DOT) {
      inFraction = true;
      continue;
    }
    if (inFraction) exponent--;
    if (digits == MAX_DIGITS) {
      exponent++;
      inexact = inexact || code != ZERO;
    } else if (digits > 0 || code != ZERO) {
      multiply(10, code - ZERO);
      digits++;
    }
  }
  if (at < end) exponent += writtenExponent(units, at + 1, end);
  if (digits == 0 || exponent + digits < -MAX_EXPONENT) return 0;
  if (exponent + digits > MAX_EXPONENT) return Infinity;
  if (single) return <f64>(<f32>round(scale(<i32>exponent), 24, -149));
  return digits <= 15 && abs(exponent) <= 22 ? roundOnce(<i32>exponent) : round(scale(<i32>exponent), 53, -1074);
}

function writtenExponent(units: Units, start: i32, end: i32): i64 {
  let value: i64 = 0;
  for (let at = start; at < end; at++) {
    if (isDigit(units.at(at))) value = min<i64>(value * 10 + units.at(at) - ZERO, u32.MAX_VALUE);
  }
  return units.at(start) == MINUS ? -value : value;
}

/** The usual case: the digits and the power of 10 are both exact as f64, so one operation rounds right. */
function roundOnce(exponent: i32): f64 {
  const value = <f64>((limb(1) << 32) | limb(0));
  let power: f64 = 1;
  for (let i = abs(exponent); i > 0; i--) power *= 10;
  return exponent < 0 ? value / power : value * power;
}

/** Multiplies the integer by a power of 10, but for a power of 2 whose exponent it returns. */
function scale(exponent: i32): i32 {
  // A division by 5 takes less than 7/3 bits, and 64 must be left.
  const added = exponent < 0 ? (-exponent * 7) / 3 / 32 + 3 : 0;
  memory.copy(LIMBS + 4 * <usize>added, LIMBS, 4 * <usize>limbCount);
  memory.fill(LIMBS, 0, 4 * <usize>added);
  limbCount += added;
  for (let left = abs(exponent); left > 0; left -= 13) {
    const power = <u32>(5 ** min(left, 13));
    if (exponent < 0) divide(power);
    else multiply(power, 0);
  }
  return exponent - 32 * added;
}

/** Rounds the integer times 2 ** exponent to so many bits, none below 2 ** least, with ties to even. */
function round(exponent: i32, precision: i32, least: i32): f64 {
  const length = 32 * limbCount - <i32>clz(<u32>limb(limbCount - 1));
  const dropped = max(max(length - precision, least - exponent), 0);
  let kept = bitsFrom(dropped);
  if (dropped > 0 && (bitsFrom(dropped - 1) & 1) == 1 && ((kept & 1) == 1 || hasBitBelow(dropped - 1))) kept++;
  // In two steps, because a power of 2 at either end of the range is not a normal f64.
  const total = exponent + dropped;
  return <f64>kept * powerOfTwo(total >> 1) * powerOfTwo(total - (total >> 1));
}

function powerOfTwo(exponent: i32): f64 {
  return reinterpret<f64>(<u64>(exponent + 1023) << 52);
}

function bitsFrom(first: i32): u64 {
  const index = first >> 5;
  const shift = <u64>(first & 31);
  return (limb(index) >> shift) | (((limb(index + 2) << 32) | limb(index + 1)) << (32 - shift));
}

function hasBitBelow(bit: i32): bool {
  for (let i = 0; i < bit >> 5; i++) if (limb(i) != 0) return true;
  return inexact || (limb(bit >> 5) & ((<u64>1 << <u64>(bit & 31)) - 1)) != 0;
}

function limb(index: i32): u64 {
  return index < limbCount ? <u64>load<u32>(LIMBS + 4 * <usize>index) : 0;
}

function multiply(factor: u32, addend: u32): void {
  let carry = <u64>addend;
  for (let i = 0; i < limbCount; i++) {
    carry += limb(i) * factor;
    store<u32>(LIMBS + 4 * <usize>i, <u32>carry);
    carry >>= 32;
  }
  if (carry != 0) store<u32>(LIMBS + 4 * <usize>(limbCount++), <u32>carry);
}

function divide(divisor: u32): void {
  let rest: u64 = 0;
  for (let i = limbCount - 1; i >= 0; i--) {
    rest = (rest << 32) | limb(i);
    store<u32>(LIMBS + 4 * <usize>i, <u32>(rest / divisor));
    rest %= divisor;
  }
  inexact = inexact || rest != 0;
  if (limb(limbCount - 1) == 0) limbCount--;
}
