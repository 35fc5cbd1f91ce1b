// Reads a value of a given type. The compiler settles every test of T, and keeps only the branch that applies.

import { Item, Key, Known, Present, isFixed, isMap, isSet, unsupported } from "json-as/shapes";
import { readDate } from "./date";
import { enter, leave } from "./fault";
import { readFloat, readInteger } from "./number";
import { Reader } from "./reader";

export function decode<T>(reader: Reader): T {
  if (isBoolean<T>()) return <T>reader.boolean();
  else if (isInteger<T>()) return readInteger<T>(reader);
  else if (isFloat<T>()) return readFloat<T>(reader);
  else if (!isManaged<T>()) return unsupported<T>();
  else if (isNullable<T>()) return reader.takeWord("null") ? zero<T>() : changetype<T>(decode<Present<T>>(reader));
  else if (isString<T>()) return changetype<T>(reader.string());
  else if (isDefined(changetype<Known<T>>(0).__jsonUnreadable)) return unsupported<T>();
  else if (isDefined(changetype<Known<T>>(0).__jsonRead)) return fill<T>(reader, empty<T>());
  else if (changetype<T>(0) instanceof Date) return <T>readDate(reader);
  else if (changetype<T>(0) instanceof ArrayBuffer) return changetype<T>(decode<Uint8Array>(reader).buffer);
  else if (isFixed<T>()) return readFixed<T>(reader);
  else if (isGrowable<T>()) return fill<T>(reader, empty<T>());
  else return unsupported<T>();
}

/** Reads into a value that exists, if its type allows that. */
export function decodeInto<T>(reader: Reader, out: T): T {
  if (isNullable<T>()) {
    return reader.takeWord("null") ? zero<T>() : changetype<T>(decodeInto<Present<T>>(reader, changetype<Present<T>>(out)));
  } else if (isDefined(changetype<Known<T>>(0).__jsonRead)) {
    changetype<Known<T>>(out).__jsonInit(false);
    return fill<T>(reader, out);
  } else if (isGrowable<T>()) {
    if (isArray<T>()) changetype<Known<T>>(out).length = 0;
    else changetype<Known<T>>(out).clear();
    return fill<T>(reader, out);
  } else {
    return decode<T>(reader);
  }
}

/** Reports whether null is a value of T. */
export function readsNull<T>(): bool {
  if (!isManaged<T>()) return false;
  else if (isNullable<T>()) return true;
  else return isDefined(changetype<Known<T>>(0).__jsonReadsNull);
}

/** Returns 0, false or null. */
export function zero<T>(): T {
  if (isReference<T>()) return changetype<T>(0);
  else return <T>0;
}

/** Returns what stands in for a missing value. A Date has no such value, and gets null. */
export function empty<T>(): T {
  if (!isManaged<T>() || isNullable<T>()) {
    return zero<T>();
  } else if (isString<T>()) {
    return changetype<T>("");
  } else if (isDefined(changetype<Known<T>>(0).__jsonInit)) {
    // A constructor may need arguments, so only the fields' initializers run.
    // @ts-expect-error: The allocator has no typings.
    const value = changetype<Known<T>>(__new(offsetof<T>(), idof<T>()));
    value.__jsonInit(true);
    return value;
  } else if (isGrowable<T>()) {
    return instantiate<T>();
  } else if (isFixed<T>() || changetype<T>(0) instanceof ArrayBuffer) {
    return instantiate<T>(0);
  } else {
    return zero<T>();
  }
}

// @ts-expect-error: AssemblyScript allows a decorator here.
@inline
function isGrowable<T>(): bool {
  return isArray<T>() || isMap<T>() || isSet<T>();
}

function fill<T>(reader: Reader, value: T): T {
  const target = changetype<Known<T>>(value);
  if (isDefined(target.__jsonRead)) {
    return changetype<T>(target.__jsonRead(reader));
  } else if (isArray<T>()) {
    for (let more = reader.firstItem(); more; more = reader.nextItem()) target.push(decode<Item<T>>(reader));
  } else if (isSet<T>()) {
    for (let more = reader.firstItem(); more; more = reader.nextItem()) target.add(decode<Key<T>>(reader));
  } else {
    for (let more = reader.firstMember(); more; more = reader.nextMember()) target.set(readKey<Key<T>>(reader), decode<Item<T>>(reader));
  }
  return value;
}

function readFixed<T>(reader: Reader): T {
  const items = decode<Item<T>[]>(reader);
  const fixed = instantiate<Known<T>>(items.length);
  for (let i = 0; i < items.length; i++) fixed[i] = items[i];
  return fixed;
}

/** A key of another type than string is JSON itself, as in {"7": true}. */
function readKey<K>(reader: Reader): K {
  if (isString<K>()) {
    return changetype<K>(reader.key());
  } else {
    const inner = new Reader(reader.key());
    enter(reader.text, reader.position);
    const key = decode<K>(inner);
    inner.finish();
    leave();
    return key;
  }
}
