import { Key, Known, Present, isMap, isSet } from "json-as/shapes";
import { stringify } from "./api";
import { Arr } from "./arr";
import { LETTER_F, LETTER_N, LETTER_T, OPEN_BRACE, OPEN_BRACKET, QUOTE } from "./characters";
import { nearest } from "./decimal";
import { zero } from "./decode";
import { encode } from "./encode";
import { fail, mismatch } from "./fault";
import { fits, isIntegerLiteral, numberIn, readFloat, readInteger } from "./number";
import { Obj } from "./obj";
import { Reader } from "./reader";
import { Types, describeType, integerType } from "./types";
import { Box, Raw } from "./wrappers";
import { Writer } from "./writer";

/** From here on, an f64 does not hold every integer. */
const UNSAFE_INTEGER: f64 = 9007199254740992;

/** Any JSON value. One that was parsed remembers its place, for errors and to be written as it came. */
export class Value {
  /** A boolean, an integer, or the bits of an f64. */
  private bits: u64 = 0;
  private held: Object | null = null;
  private writeHeld: ((writer: Writer, held: Object) => void) | null = null;
  private source: string | null = null;
  private start: i32 = 0;
  private kind: u16 = Types.Null;

  static empty(): Value {
    return new Value();
  }

  static from<T>(value: T): Value {
    if (isManaged<T>() && changetype<Present<T>>(0) instanceof Value && changetype<usize>(value) != 0) return changetype<Value>(value);
    const made = new Value();
    made.set<T>(value);
    return made;
  }

  /** Returns a Value that later calls of set on the given one do not change. */
  static __copy<T>(value: T): Value {
    const made = new Value();
    made.set<T>(value);
    return made;
  }

  get type(): Types {
    return this.kind;
  }

  set<T>(value: T): void {
    if (isBoolean<T>()) this.become(Types.Bool, value ? 1 : 0, null);
    // The compiler gives a bare null the type usize.
    else if (isInteger<T>()) this.become(nameof<T>() == "usize" && !value ? Types.Null : integerType<T>(), <u64>value, null);
    else if (isFloat<T>()) this.become(sizeof<T>() == 4 ? Types.F32 : Types.F64, reinterpret<u64>(<f64>value), null);
    else if (changetype<usize>(value) == 0) this.become(Types.Null, 0, null);
    else this.hold<Present<T>>(changetype<Known<Present<T>>>(value));
  }

  get<T>(): T {
    if (isArray<T>() && this.kind == Types.Array) this.refuse("this array is a JSON.Arr; ask for that, not for " + nameof<T>());
    if (!this.__is<T>()) this.reject(isInteger<T>() && !isBoolean<T>() ? "a whole number that fits " + nameof<T>() : nameof<T>());
    const source = this.source;
    if (isBoolean<T>()) return <T>(this.bits != 0);
    else if (isInteger<T>()) return this.integer<T>();
    else if (isFloat<T>()) return source ? readFloat<T>(new Reader(source, this.start)) : <T>this.float();
    else if (this.kind == Types.Null && isNullable<T>()) return zero<T>();
    else if (changetype<Present<T>>(0) instanceof Value) return changetype<T>(Value.__copy<Value>(this));
    else if (this.kind == Types.String && !this.held) return changetype<T>((this.held = new Reader(source!, this.start).string()));
    else return changetype<T>(this.held);
  }

  as<T>(): T {
    return this.get<T>();
  }

  asBox<T>(): Box<T> | null {
    return Box.fromValue<T>(this);
  }

  toString(): string {
    if (this.kind == Types.F64) return this.float().toString();
    if (this.kind == Types.F32) return (<f32>this.float()).toString();
    if (this.kind == Types.Raw) return changetype<Raw>(this.held).data;
    const writer = new Writer();
    if (this.kind == Types.String) writer.string(this.get<string>());
    else this.__jsonWrite(writer);
    return writer.toString();
  }

  /** Reports whether the value is of the kind that get<T> returns. */
  __is<T>(): bool {
    const kind = this.kind;
    if (isBoolean<T>()) return kind == Types.Bool;
    else if (!isReference<T>()) return kind >= Types.U8 && kind <= Types.F64;
    else if (changetype<Present<T>>(0) instanceof Value) return true;
    else if (kind == Types.Null) return isNullable<T>();
    else if (isString<T>()) return kind == Types.String;
    // @ts-expect-error: AssemblyScript can test for a type parameter.
    else return this.held !== null && changetype<Object>(this.held) instanceof nonnull<T>;
  }

  __equals<T>(value: T): bool {
    if (!this.__is<T>()) return false;
    else if (isReference<T>() || isBoolean<T>()) return this.get<T>() == value;
    else if (isFloat<T>()) return <T>this.float() == value;
    // Past 2 ** 53 several integers share one f64, but none has other digits.
    else return this.float() == <f64>value && (abs(this.float()) < UNSAFE_INTEGER || stringify<Value>(this) == stringify<T>(value));
  }

  __jsonInit(_fresh: bool): void {}

  __jsonReadsNull(): void {}

  __jsonRead(reader: Reader): Object {
    const first = reader.peek();
    const text = reader.text;
    const start = reader.position;
    reader.skip();
    if (first == OPEN_BRACE) this.become(Types.Object, 0, Obj.__at(text, start));
    else if (first == OPEN_BRACKET) this.become(Types.Array, 0, Arr.__at(text, start));
    else if (first == QUOTE) this.become(Types.String, 0, null);
    else if (first == LETTER_N) this.become(Types.Null, 0, null);
    else if (first == LETTER_T || first == LETTER_F) this.set<bool>(first == LETTER_T);
    else this.set<f64>(nearest(text, start, reader.position, false));
    this.source = text;
    this.start = start;
    return this;
  }

  __jsonWrite(writer: Writer): void {
    const kind = this.kind;
    const source = this.source;
    const writeHeld = this.writeHeld;
    if (source && (kind == Types.String || (kind == Types.F64 && this.isRounded(source)))) writer.copy(source, this.start);
    else if (kind == Types.Null) writer.append("null");
    else if (kind == Types.Bool) encode<bool>(writer, this.bits != 0);
    else if (kind == Types.F32 || kind == Types.F64) writer.float(this.float(), kind == Types.F32);
    else if (writeHeld) writeHeld(writer, this.held!);
    else if (kind == Types.Object) changetype<Obj>(this.held).__jsonWrite(writer);
    else if (kind == Types.Array) changetype<Arr>(this.held).__jsonWrite(writer);
    else if (this.isNegative()) encode<i64>(writer, <i64>this.bits);
    else encode<u64>(writer, this.bits);
  }

  private become(kind: Types, bits: u64, held: Object | null): void {
    this.kind = kind;
    this.bits = bits;
    this.held = held;
    this.writeHeld = null;
    this.source = null;
  }

  private hold<T>(value: Known<T>): void {
    if (value instanceof Value) this.adopt(value);
    else if (value instanceof Box) this.set(value.value);
    else if (isString<T>()) this.keep<T>(Types.String, value);
    else if (value instanceof Obj) this.become(Types.Object, 0, value);
    else if (value instanceof Arr) this.become(Types.Array, 0, value);
    else if (value instanceof Raw) this.keep<T>(Types.Raw, value);
    else if (isDefined(value.__jsonWrite)) this.keep<T>(Types.Struct + <u16>idof<T>(), value);
    else if (value instanceof Date) this.set<string>(value.toISOString());
    else if (value instanceof ArrayBuffer) this.keep<T>(Types.ArrayBuffer, value);
    else if (isArray<T>() || value instanceof StaticArray) this.set<Arr>(Arr.from<T>(value));
    else if (isSet<T>()) this.set<Key<T>[]>(value.values());
    else this.keep<T>(isMap<T>() ? Types.Map : Types.TypedArray, value);
  }

  private keep<T>(kind: Types, value: T): void {
    this.become(kind, 0, changetype<Object>(value));
    this.writeHeld = (writer: Writer, held: Object): void => encode<T>(writer, changetype<T>(held));
  }

  private adopt(other: Value): void {
    this.kind = other.kind;
    this.bits = other.bits;
    this.held = other.held;
    this.writeHeld = other.writeHeld;
    this.source = other.source;
    this.start = other.start;
  }

  private integer<T>(): T {
    const source = this.source;
    if (source && isIntegerLiteral(source, this.start) && this.float() != 0) return readInteger<T>(new Reader(source, this.start));
    let negative = this.isNegative();
    let magnitude = negative ? 0 - this.bits : this.bits;
    if (this.kind >= Types.F32) {
      const value = this.float();
      if (value != trunc(value) || abs(value) >= UNSAFE_INTEGER) this.reject("a whole number that fits " + nameof<T>());
      negative = value < 0;
      magnitude = <u64>abs(value);
    }
    if (!fits<T>(negative, magnitude)) this.reject(numberIn<T>());
    return <T>(negative ? 0 - magnitude : magnitude);
  }

  private float(): f64 {
    if (this.kind >= Types.F32) return reinterpret<f64>(this.bits);
    return this.isNegative() ? <f64>(<i64>this.bits) : <f64>this.bits;
  }

  private isNegative(): bool {
    return this.kind >= Types.I8 && this.kind <= Types.I64 && <i64>this.bits < 0;
  }

  /** Reports whether the nearest f64 is not a fair copy of the parsed number, as for a 64-bit id. */
  private isRounded(source: string): bool {
    const value = this.float();
    return !isFinite(value) || (abs(value) >= UNSAFE_INTEGER && isIntegerLiteral(source, this.start));
  }

  private reject(expected: string): void {
    const source = this.source;
    if (source) mismatch(source, this.start, expected);
    this.refuse("expected " + expected + ", found " + (this.__is<f64>() ? this.toString() : describeType(this.kind)));
  }

  private refuse(trouble: string): void {
    const source = this.source;
    if (source) fail(source, this.start, trouble);
    throw new Error("JSON.Value: " + trouble);
  }
}
