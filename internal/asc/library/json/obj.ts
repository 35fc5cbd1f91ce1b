import { Known, Present, isMap } from "json-as/shapes";
import { parse, stringify } from "./api";
import { Arr } from "./arr";
import { decode, zero } from "./decode";
import { encode } from "./encode";
import { Reader } from "./reader";
import { Types } from "./types";
import { Value } from "./value";
import { Writer } from "./writer";

/** An object whose members are not known in advance. */
export class Obj {
  // A parsed object is a place in its checked text. It is opened when used, and written as it came until changed.
  private source: string | null = null;
  private start: i32 = 0;
  private opened: Map<string, Value> | null = null;

  static from<T>(value: T): Obj {
    if (value instanceof Obj) {
      return value;
    } else if (isMap<T>()) {
      const made = new Obj();
      const keys = changetype<Known<T>>(value).keys();
      const values = changetype<Known<T>>(value).values();
      for (let i = 0; i < keys.length; i++) made.set(keys[i], values[i]);
      return made;
    } else {
      return parse<Obj>(stringify<T>(value));
    }
  }

  static __at(source: string, start: i32): Obj {
    const made = new Obj();
    made.source = source;
    made.start = start;
    return made;
  }

  get size(): i32 {
    return this.members().size;
  }

  has(key: string): bool {
    return this.members().has(key);
  }

  get(key: string): Value | null {
    return this.has(key) ? Value.__copy<Value>(this.members().get(key)) : null;
  }

  getAs<T>(key: string): T {
    if (this.has(key)) return getOrAbsent<T>(this.members().get(key));
    if (!canBeAbsent<T>()) throw new Error("JSON.Obj has no member " + stringify<string>(key) + "; ask for " + nameof<T>() + " | null");
    return absent<T>();
  }

  set<T>(key: string, value: T): void {
    this.edit().set(key, Value.__copy<T>(value));
  }

  delete(key: string): bool {
    return this.has(key) && this.edit().delete(key);
  }

  clear(): void {
    this.edit().clear();
  }

  keys(): string[] {
    return this.members().keys();
  }

  values(): Value[] {
    return this.members().values().map<Value>((value: Value): Value => Value.__copy<Value>(value));
  }

  toString(): string {
    return stringify<Obj>(this);
  }

  __jsonInit(_fresh: bool): void {}

  __jsonRead(reader: Reader): Object {
    reader.peek();
    this.source = reader.text;
    this.start = reader.position;
    this.opened = decode<Map<string, Value>>(reader);
    return this;
  }

  __jsonWrite(writer: Writer): void {
    if (this.__isAsParsed()) writer.copy(this.source!, this.start);
    else encode<Map<string, Value>>(writer, this.members());
  }

  __isAsParsed(): bool {
    return this.source !== null && (!this.opened || areAsParsed(this.members().values()));
  }

  private edit(): Map<string, Value> {
    const members = this.members();
    this.source = null;
    return members;
  }

  private members(): Map<string, Value> {
    if (changetype<usize>(this) == 0) throw new Error("this JSON.Obj is missing or null; ask getAs for JSON.Obj | null");
    const source = this.source;
    if (!this.opened) this.opened = source ? decode<Map<string, Value>>(new Reader(source, this.start)) : new Map<string, Value>();
    return this.opened!;
  }
}

/** Reports whether no object or array among the values has been changed. */
export function areAsParsed(values: Value[]): bool {
  for (let i = 0; i < values.length; i++) {
    if (values[i].type == Types.Object && !values[i].get<Obj>().__isAsParsed()) return false;
    if (values[i].type == Types.Array && !values[i].get<Arr>().__isAsParsed()) return false;
  }
  return true;
}

/** What getAs does with a value: null counts as missing, as in a class's field. */
export function getOrAbsent<T>(value: Value): T {
  return value.type == Types.Null && canBeAbsent<T>() && !value.__is<T>() ? absent<T>() : value.get<T>();
}

/** A missing Obj or Arr is null whatever its type says, so that `if` can test it. Any other use is an error. */
function canBeAbsent<T>(): bool {
  if (!isReference<T>() || isNullable<T>() || isString<T>()) return true;
  else return changetype<Present<T>>(0) instanceof Obj || changetype<Present<T>>(0) instanceof Arr;
}

function absent<T>(): T {
  if (isString<T>() && !isNullable<T>()) return changetype<T>("");
  else return zero<T>();
}
