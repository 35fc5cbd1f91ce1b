// What an editor needs to know of "json-as", whose own files only AssemblyScript's compiler can read.

export namespace JSON {
  /** Reads JSON text as a T. Text that is not JSON, or a value that does not fit its type, ends the call. */
  function parse<T>(data: string, out?: T): T;
  /** Writes a value as JSON text. A class needs the decorator `@json`. */
  function stringify<T>(data: T, out?: string | null): string;

  /** A field that is written as it was parsed, with members that its class lacks, until the code touches it. */
  type Lazy<T> = T;

  /** What a Value holds. */
  type Types = u16;
  namespace Types {
    const Null: Types, Raw: Types, Bool: Types, String: Types, Object: Types, Array: Types, Map: Types, Struct: Types;
    const U8: Types, U16: Types, U32: Types, U64: Types, I8: Types, I16: Types, I32: Types, I64: Types, F32: Types, F64: Types;
    const TypedArray: Types, ArrayBuffer: Types;
  }

  /** JSON text that is passed on as it is. */
  class Raw {
    static from(data: string): Raw;
    constructor(data: string);
    data: string;
    set(data: string): void;
    toString(): string;
  }

  /** A number or boolean that can be null. */
  class Box<T> {
    static from<T>(value: T): Box<T>;
    static fromValue<T>(value: Value): Box<T> | null;
    constructor(value: T);
    value: T;
    set(value: T): Box<T>;
    toString(): string;
  }

  /** Any JSON value. Look at its type first: to get it as another type ends the call. */
  class Value {
    static empty(): Value;
    static from<T>(value: T): Value;
    private constructor();
    readonly type: Types;
    get<T>(): T;
    as<T>(): T;
    asBox<T>(): Box<T> | null;
    set<T>(value: T): void;
    toString(): string;
  }

  /** An object whose members are not known in advance. */
  class Obj {
    static from<T>(value: T): Obj;
    readonly size: i32;
    has(key: string): bool;
    get(key: string): Value | null;
    /** A member that is missing or null gives 0, false, "" or null. */
    getAs<T>(key: string): T;
    set<T>(key: string, value: T): void;
    delete(key: string): bool;
    clear(): void;
    keys(): string[];
    values(): Value[];
    toString(): string;
  }

  /** An array whose items may differ in type. */
  class Arr {
    static from<T>(value: T): Arr;
    [index: number]: Value;
    length: i32;
    at(index: i32): Value;
    getAs<T>(index: i32): T;
    set<T>(index: i32, value: T): void;
    push<T>(value: T): void;
    pop(): Value;
    shift(): Value;
    unshift<T>(value: T): i32;
    clear(): void;
    reverse(): Arr;
    fill<T>(value: T, start?: i32, end?: i32): Arr;
    copyWithin(target: i32, start: i32, end?: i32): Arr;
    slice(start?: i32, end?: i32): Arr;
    splice(start: i32, deleteCount?: i32): Arr;
    concat(other: Arr): Arr;
    indexOf<T>(value: T, fromIndex?: i32): i32;
    lastIndexOf<T>(value: T, fromIndex?: i32): i32;
    includes<T>(value: T, fromIndex?: i32): bool;
    forEach(visit: Visitor<void>): void;
    map(visit: Visitor<Value>): Arr;
    filter(test: Visitor<bool>): Arr;
    find(test: Visitor<bool>): Value | null;
    findIndex(test: Visitor<bool>): i32;
    findLast(test: Visitor<bool>): Value | null;
    findLastIndex(test: Visitor<bool>): i32;
    every(test: Visitor<bool>): bool;
    some(test: Visitor<bool>): bool;
    reduce<U>(step: (total: U, value: Value, index: i32, array: Arr) => U, first: U): U;
    reduceRight<U>(step: (total: U, value: Value, index: i32, array: Arr) => U, first: U): U;
    sort(compare: (a: Value, b: Value) => i32): Arr;
    join(separator?: string): string;
    toString(): string;
  }
}

type Visitor<Result> = (value: JSON.Value, index: i32, array: JSON.Arr) => Result;
type Decorator = (...target: any[]) => void;
type Shape = "any" | "string" | "number" | "object" | "array" | "boolean" | "null";

declare global {
  /** Lets a class be parsed and written as JSON. */
  function json(options: { lazy: "none" | "auto" | "all" }): Decorator;
  function json(...target: any[]): void;
  /** Gives a field another name in JSON. */
  function alias(name: string): Decorator;
  /** Leaves a field out. */
  function omit(...target: any[]): void;
  /** Leaves a field out while it is null. */
  function omitnull(...target: any[]): void;
  /** Leaves a field out while a condition holds. */
  function omitif(condition: string | ((self: any) => boolean)): Decorator;
  /** Marks a field that the input may lack, as it may any field. */
  function optional(...target: any[]): void;
  /** Keeps a field from being lazy, in a class that otherwise is. */
  function eager(...target: any[]): void;
  /** Marks a class's own method for writing it. */
  function serializer(shape?: Shape): Decorator;
  /** Marks a class's own method for parsing it. */
  function deserializer(shape?: Shape): Decorator;
}

export {};
