// json/shapes.ts as TypeScript can follow it.

import { Reader } from "./json/reader";
import { Writer } from "./json/writer";

/** The members that generic code uses, each after it has made sure that T has it. */
interface Members<T> {
  length: i32;
  [index: number]: Item<T>;
  push(item: Item<T>): void;
  add(item: Key<T>): void;
  set(key: Key<T>, item: Item<T>): void;
  keys(): Key<T>[];
  values(): (Key<T> & Item<T>)[];
  clear(): void;
  toString(): string;
  __jsonInit(fresh: bool): void;
  __jsonRead(reader: Reader): Object;
  __jsonWrite(writer: Writer): void;
  __jsonReadsNull(): void;
  __jsonUnreadable(): void;
}

export type Known<T> = T & Members<T>;
export type Present<T> = NonNullable<T>;
export type Key<T> = string & { keyOf?: T };
export type Item<T> = { itemOf?: T };

export function isMap<T>(): bool;
export function isSet<T>(): bool;
export function isFixed<T>(): bool;
export function unsupported<T>(): T;
