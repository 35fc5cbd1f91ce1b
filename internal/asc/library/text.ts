// UTF-8 as the Encoding standard has it. String.UTF8.decode trusts its input:
// one stray byte swallows the characters after it.

const REPLACEMENT = "\ufffd";
const BYTE_ORDER_MARK = "\ufeff";

/** A lone surrogate becomes U+FFFD. */
export function encodeText(text: string): ArrayBuffer {
  return String.UTF8.encode(text, false, String.UTF8.ErrorMode.REPLACE);
}

export function decodeText(buffer: ArrayBuffer): string {
  const end = changetype<usize>(buffer) + buffer.byteLength;
  const parts = new Array<string>();
  for (let at = changetype<usize>(buffer); at < end; ) {
    const fault = firstFault(at, end);
    parts.push(String.UTF8.decodeUnsafe(at, fault - at));
    if (fault == end) break;
    parts.push(REPLACEMENT);
    at = fault - sequenceLength(fault, end);
  }
  const text = parts.join("");
  return text.startsWith(BYTE_ORDER_MARK) ? text.substring(1) : text;
}

export function isUTF8(buffer: ArrayBuffer): bool {
  const end = changetype<usize>(buffer) + buffer.byteLength;
  return firstFault(changetype<usize>(buffer), end) == end;
}

function firstFault(at: usize, end: usize): usize {
  while (at < end) {
    const length = sequenceLength(at, end);
    if (length < 0) break;
    at += length;
  }
  return at;
}

/** Returns the number of bytes of one character, or, negated, the number that one U+FFFD replaces. */
function sequenceLength(at: usize, end: usize): i32 {
  const first = load<u8>(at);
  if (first < 0x80) return 1;
  if (first < 0xc2 || first > 0xf4) return -1;
  const length = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  // The second byte rules out overlong forms, surrogates, and what lies past U+10FFFF.
  let least: u8 = first == 0xe0 ? 0xa0 : first == 0xf0 ? 0x90 : 0x80;
  let most: u8 = first == 0xed ? 0x9f : first == 0xf4 ? 0x8f : 0xbf;
  for (let i = 1; i < length; i++) {
    if (at + i == end || load<u8>(at + i) < least || load<u8>(at + i) > most) return -i;
    least = 0x80;
    most = 0xbf;
  }
  return length;
}
