// What the methods that the transform gives to a class call. They reach a field by its
// offset, because it may be readonly, or null although its type says that it is not.

import { CLOSE_BRACE, OPEN_BRACE } from "./characters";
import { decode, empty, readsNull } from "./decode";
import { encode } from "./encode";
import { enter, leave } from "./fault";
import { Reader } from "./reader";
import { Writer } from "./writer";

export { Reader, Writer, empty };

export function setField<T>(owner: Object, offset: usize, value: T): void {
  store<T>(changetype<usize>(owner) + offset, value);
  // @ts-expect-error: The collector's write barrier has no typings.
  if (isManaged<T>()) __link(changetype<usize>(owner), changetype<usize>(value), false);
}

/** Reads a member's value. A null that the type cannot hold counts as a missing member, and returns false. */
export function readField<T>(reader: Reader, owner: Object, offset: usize): bool {
  if (isFunction<T>()) {
    reader.skip();
    return false;
  } else {
    if (!readsNull<T>() && reader.takeWord("null")) return false;
    setField<T>(owner, offset, decode<T>(reader));
    return true;
  }
}

/** Reads a lazy field, and returns its text, or null if it counts as missing. */
export function readLazyField<T>(reader: Reader, owner: Object, offset: usize): string | null {
  reader.peek();
  const start = reader.position;
  return readField<T>(reader, owner, offset) ? reader.text.substring(start, reader.position) : null;
}

/** Writes a member, whose key is JSON already, with its colon. A lazy field that has not been touched gives its text. */
export function writeField<T>(writer: Writer, key: string, owner: Object, offset: usize, text: string | null): void {
  if (!isFunction<T>()) {
    writer.item();
    writer.append(key);
    if (text !== null) writer.append(text);
    else encode<T>(writer, load<T>(changetype<usize>(owner) + offset));
  }
}

export function isNullField(owner: Object, offset: usize): bool {
  return load<usize>(changetype<usize>(owner) + offset) == 0;
}

/** Calls the function that @omitif was given, and so settles the type of its parameter. */
export function passes<T>(condition: (self: T) => bool, self: T): bool {
  return condition(self);
}

/** Takes the value of another expression of @omitif, which may name a function. */
export function holds<C, T>(condition: C, self: T): bool {
  // @ts-expect-error: C is a function here.
  if (isFunction<C>()) return condition(self);
  else return !!condition;
}

export function openObject(writer: Writer): void {
  writer.mark(OPEN_BRACE);
}

export function closeObject(writer: Writer): void {
  writer.mark(CLOSE_BRACE);
}

/** Returns the text for a custom deserializer. Until endCustom, errors name this value's place. */
export function beginCustom(reader: Reader): string {
  const text = reader.raw();
  enter(reader.text, reader.position);
  return text;
}

export function endCustom<T>(value: T): Object {
  leave();
  return changetype<Object>(value);
}
