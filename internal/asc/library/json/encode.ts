// Writes a value of a given type. The compiler settles every test of T, and keeps only the branch that applies.

import { Item, Key, Known, Present, isFixed, isMap, isSet, unsupported } from "json-as/shapes";
import { CLOSE_BRACE, CLOSE_BRACKET, OPEN_BRACE, OPEN_BRACKET } from "./characters";
import { Writer } from "./writer";

export function encode<T>(writer: Writer, value: T): void {
  if (isBoolean<T>()) writer.append(value ? "true" : "false");
  else if (isInteger<T>()) writer.integer<T>(value);
  else if (isFloat<T>()) writer.float(<f64>value, sizeof<T>() == 4);
  else if (!isManaged<T>()) unsupported<T>();
  else if (changetype<usize>(value) != 0) writePresent<Present<T>>(writer, changetype<Known<Present<T>>>(value));
  else if (isNullable<T>()) writer.append("null");
  else writer.reject("this " + nameof<T>() + " has no value; give it one, or let its type be null");
}

function writePresent<T>(writer: Writer, value: Known<T>): void {
  if (isString<T>()) writer.string(changetype<string>(value));
  else if (isDefined(value.__jsonWrite)) value.__jsonWrite(writer);
  else if (value instanceof Date) writer.string(value.toISOString());
  else if (value instanceof ArrayBuffer) writePresent<Uint8Array>(writer, changetype<Known<Uint8Array>>(Uint8Array.wrap(value)));
  else if (isArray<T>() || isFixed<T>()) writeItems<T>(writer, value);
  else if (isSet<T>()) encode<Key<T>[]>(writer, value.values());
  else if (isMap<T>()) writeMembers<T>(writer, value);
  else unsupported<T>();
}

function writeItems<T>(writer: Writer, items: Known<T>): void {
  writer.mark(OPEN_BRACKET);
  for (let i = 0; i < items.length; i++) {
    writer.item();
    encode<Item<T>>(writer, items[i]);
  }
  writer.mark(CLOSE_BRACKET);
}

function writeMembers<T>(writer: Writer, map: Known<T>): void {
  const keys = map.keys();
  const values = map.values();
  writer.mark(OPEN_BRACE);
  for (let i = 0; i < keys.length; i++) {
    writer.key(keyText<Key<T>>(keys[i]));
    encode<Item<T>>(writer, values[i]);
  }
  writer.mark(CLOSE_BRACE);
}

/** A key of another type than string is JSON itself, as in {"7": true}. */
function keyText<K>(key: K): string {
  if (isString<K>()) {
    return changetype<string>(key);
  } else {
    const writer = new Writer();
    encode<K>(writer, key);
    return writer.toString();
  }
}
