// Padded standard base64, in which the alga ABI carries bodies.

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const PADDING: u8 = 0x3d;

export function encodeBase64(buffer: ArrayBuffer): string {
  const bytes = Uint8Array.wrap(buffer);
  const text = new Uint8Array(((bytes.length + 2) / 3) * 4).fill(PADDING);
  let bits: u32 = 0;
  let held = 0;
  let written = 0;
  for (let i = 0; i < bytes.length; i++) {
    bits = (bits << 8) | bytes[i];
    for (held += 8; held >= 6; held -= 6) {
      text[written++] = ALPHABET.charCodeAt((bits >> (held - 6)) & 63);
    }
  }
  if (held > 0) text[written] = ALPHABET.charCodeAt((bits << (6 - held)) & 63);
  return String.UTF8.decode(text.buffer);
}

export function decodeBase64(text: string): ArrayBuffer {
  let length = text.length;
  while (length > 0 && text.charCodeAt(length - 1) == PADDING) length--;
  const bytes = new Uint8Array((length * 3) / 4);
  let bits: u32 = 0;
  let held = 0;
  let written = 0;
  for (let i = 0; i < length; i++) {
    bits = (bits << 6) | digitValue(text.charCodeAt(i));
    held += 6;
    if (held >= 8) {
      held -= 8;
      bytes[written++] = bits >> held;
    }
  }
  return bytes.buffer;
}

function digitValue(code: i32): u32 {
  if (code >= 0x41 && code <= 0x5a) return code - 0x41; // A-Z
  if (code >= 0x61 && code <= 0x7a) return code - 0x61 + 26; // a-z
  if (code >= 0x30 && code <= 0x39) return code - 0x30 + 52; // 0-9
  if (code == 0x2b) return 62; // +
  if (code == 0x2f) return 63; // /
  throw new Error("invalid base64");
}
