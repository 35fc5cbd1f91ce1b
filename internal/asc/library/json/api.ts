// The members of JSON. json-as.d.ts describes them.

import { decode, decodeInto, zero } from "./decode";
import { encode } from "./encode";
import { Reader } from "./reader";
import { Writer } from "./writer";

export * from "./arr";
export * from "./obj";
export { Types } from "./types";
export * from "./value";
export * from "./wrappers";

export type Lazy<T> = T;

export function parse<T>(data: string, out: T = zero<T>()): T {
  const reader = new Reader(data);
  let value = out;
  if (!isReference<T>()) value = decode<T>(reader);
  else if (changetype<usize>(out) == 0) value = decode<T>(reader);
  else value = decodeInto<T>(reader, out);
  reader.finish();
  return value;
}

export function stringify<T>(data: T, _out: string | null = null): string {
  // The compiler gives a bare null the type usize.
  if (isInteger<T>() && nameof<T>() == "usize" && !data) return "null";
  const writer = new Writer();
  encode<T>(writer, data);
  return writer.toString();
}

/** json-as has these for calls from a custom serializer. Here any call may nest. */
export namespace internal {
  export function parse<T>(data: string): T {
    return parseAny<T>(data);
  }

  export function stringify<T>(data: T, _out: string | null = null): string {
    return stringifyAny<T>(data);
  }
}

export namespace Memory {
  /** There is nothing to shrink, because no buffer outlives a call of stringify. */
  export function shrink(): void {}
}

function parseAny<T>(data: string): T {
  return parse<T>(data);
}

function stringifyAny<T>(data: T): string {
  return stringify<T>(data);
}
