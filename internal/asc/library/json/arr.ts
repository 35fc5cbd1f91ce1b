import { Known } from "json-as/shapes";
import { stringify } from "./api";
import { decode } from "./decode";
import { encode } from "./encode";
import { areAsParsed, getOrAbsent } from "./obj";
import { Reader } from "./reader";
import { Types } from "./types";
import { Value } from "./value";
import { Writer } from "./writer";

type Visitor<Result> = (value: Value, index: i32, array: Arr) => Result;
type Step<U> = (total: U, value: Value, index: i32, array: Arr) => U;

/** An array whose items may differ in type. It takes in and hands out copies, so its Values never change. */
export class Arr {
  // A nested array is a place in its checked text. It is opened when used, and written as it came until changed.
  private source: string | null = null;
  private start: i32 = 0;
  private opened: Value[] | null = null;

  static from<T>(value: T): Arr {
    if (value instanceof Arr) {
      return value;
    } else {
      const items = changetype<Known<T>>(value);
      const made = new Arr();
      for (let i = 0; i < items.length; i++) made.push(items[i]);
      return made;
    }
  }

  static __at(source: string, start: i32): Arr {
    const made = new Arr();
    made.source = source;
    made.start = start;
    return made;
  }

  private static of(items: Value[]): Arr {
    const made = new Arr();
    made.opened = items;
    return made;
  }

  get length(): i32 {
    return this.items().length;
  }

  set length(length: i32) {
    const items = this.edit();
    while (items.length < length) items.push(Value.empty());
    items.length = length;
  }

  @operator("[]")
  at(index: i32): Value {
    return Value.__copy<Value>(this.items()[index]);
  }

  getAs<T>(index: i32): T {
    return getOrAbsent<T>(this.items()[index]);
  }

  set<T>(index: i32, value: T): void {
    if (index >= this.length) this.length = index + 1;
    this.edit()[index] = Value.__copy<T>(value);
  }

  @operator("[]=")
  __set(index: i32, value: Value): void {
    this.set<Value>(index, value);
  }

  push<T>(value: T): void {
    this.edit().push(Value.__copy<T>(value));
  }

  pop(): Value {
    return Value.__copy<Value>(this.edit().pop());
  }

  shift(): Value {
    return Value.__copy<Value>(this.edit().shift());
  }

  unshift<T>(value: T): i32 {
    return this.edit().unshift(Value.__copy<T>(value));
  }

  clear(): void {
    this.length = 0;
  }

  reverse(): Arr {
    this.edit().reverse();
    return this;
  }

  fill<T>(value: T, start: i32 = 0, end: i32 = i32.MAX_VALUE): Arr {
    this.edit().fill(Value.__copy<T>(value), start, end);
    return this;
  }

  copyWithin(target: i32, start: i32, end: i32 = i32.MAX_VALUE): Arr {
    const copied = this.items().slice(start, end);
    const first = target < 0 ? max(this.length + target, 0) : target;
    for (let i = 0; i < min(copied.length, this.length - first); i++) this.edit()[first + i] = copied[i];
    return this;
  }

  slice(start: i32 = 0, end: i32 = i32.MAX_VALUE): Arr {
    return Arr.of(this.items().slice(start, end));
  }

  splice(start: i32, deleteCount: i32 = i32.MAX_VALUE): Arr {
    return Arr.of(this.edit().splice(start, deleteCount));
  }

  concat(other: Arr): Arr {
    return Arr.of(this.items().concat(other.items()));
  }

  sort(compare: (a: Value, b: Value) => i32): Arr {
    this.edit().sort(compare);
    return this;
  }

  indexOf<T>(value: T, fromIndex: i32 = 0): i32 {
    const items = this.items();
    const first = fromIndex < 0 ? max(items.length + fromIndex, 0) : fromIndex;
    for (let i = first; i < items.length; i++) if (items[i].__equals<T>(value)) return i;
    return -1;
  }

  lastIndexOf<T>(value: T, fromIndex: i32 = i32.MAX_VALUE): i32 {
    const items = this.items();
    const last = fromIndex < 0 ? items.length + fromIndex : min(fromIndex, items.length - 1);
    for (let i = last; i >= 0; i--) if (items[i].__equals<T>(value)) return i;
    return -1;
  }

  includes<T>(value: T, fromIndex: i32 = 0): bool {
    return this.indexOf<T>(value, fromIndex) >= 0;
  }

  forEach(visit: Visitor<void>): void {
    for (let i = 0, length = this.length; i < length; i++) visit(this.at(i), i, this);
  }

  map(visit: Visitor<Value>): Arr {
    const made = new Arr();
    for (let i = 0, length = this.length; i < length; i++) made.push<Value>(visit(this.at(i), i, this));
    return made;
  }

  filter(test: Visitor<bool>): Arr {
    const made = new Arr();
    for (let i = 0, length = this.length; i < length; i++) if (test(this.at(i), i, this)) made.push<Value>(this.items()[i]);
    return made;
  }

  find(test: Visitor<bool>): Value | null {
    const index = this.findIndex(test);
    return index < 0 ? null : this.at(index);
  }

  findIndex(test: Visitor<bool>): i32 {
    for (let i = 0, length = this.length; i < length; i++) if (test(this.at(i), i, this)) return i;
    return -1;
  }

  findLast(test: Visitor<bool>): Value | null {
    const index = this.findLastIndex(test);
    return index < 0 ? null : this.at(index);
  }

  findLastIndex(test: Visitor<bool>): i32 {
    for (let i = this.length - 1; i >= 0; i--) if (test(this.at(i), i, this)) return i;
    return -1;
  }

  every(test: Visitor<bool>): bool {
    for (let i = 0, length = this.length; i < length; i++) if (!test(this.at(i), i, this)) return false;
    return true;
  }

  some(test: Visitor<bool>): bool {
    return this.findIndex(test) >= 0;
  }

  reduce<U>(step: Step<U>, total: U): U {
    for (let i = 0, length = this.length; i < length; i++) total = step(total, this.at(i), i, this);
    return total;
  }

  reduceRight<U>(step: Step<U>, total: U): U {
    for (let i = this.length - 1; i >= 0; i--) total = step(total, this.at(i), i, this);
    return total;
  }

  join(separator: string = ","): string {
    return this.items().map<string>(joinedText).join(separator);
  }

  toString(): string {
    return stringify<Arr>(this);
  }

  __jsonInit(_fresh: bool): void {}

  __jsonRead(reader: Reader): Object {
    this.opened = decode<Value[]>(reader);
    this.source = null;
    return this;
  }

  __jsonWrite(writer: Writer): void {
    if (this.__isAsParsed()) writer.copy(this.source!, this.start);
    else encode<Value[]>(writer, this.items());
  }

  __isAsParsed(): bool {
    return this.source !== null && (!this.opened || areAsParsed(this.items()));
  }

  private edit(): Value[] {
    const items = this.items();
    this.source = null;
    return items;
  }

  private items(): Value[] {
    if (changetype<usize>(this) == 0) throw new Error("this JSON.Arr is missing or null; ask getAs for JSON.Arr | null");
    const source = this.source;
    if (!this.opened) this.opened = source ? decode<Value[]>(new Reader(source, this.start)) : new Array<Value>();
    return this.opened!;
  }
}

function joinedText(value: Value, _index: i32, _items: Value[]): string {
  if (value.type == Types.Null) return "";
  return value.type == Types.String ? value.get<string>() : stringify<Value>(value);
}
