import { decode } from "./decode";
import { encode } from "./encode";
import { Reader } from "./reader";
import { Types } from "./types";
import { Value } from "./value";
import { Writer } from "./writer";

/** JSON text that is passed on as it is. */
export class Raw {
  constructor(public data: string) {}

  static from(data: string): Raw {
    return new Raw(data);
  }

  set(data: string): void {
    this.data = data;
  }

  toString(): string {
    return this.data;
  }

  __jsonInit(_fresh: bool): void {
    this.data = "null";
  }

  __jsonReadsNull(): void {}

  __jsonRead(reader: Reader): Object {
    this.data = reader.raw();
    return this;
  }

  __jsonWrite(writer: Writer): void {
    writer.raw(this.data);
  }
}

/** A number or boolean that can be null. */
export class Box<T> {
  constructor(public value: T) {
    if (isReference<T>()) ERROR("JSON.Box holds only a number or a boolean; any other type can be null by itself");
  }

  static from<T>(value: T): Box<T> {
    return new Box<T>(value);
  }

  static fromValue<T>(value: Value): Box<T> | null {
    return value.type == Types.Null ? null : new Box<T>(value.get<T>());
  }

  set(value: T): Box<T> {
    this.value = value;
    return this;
  }

  toString(): string {
    return `${this.value}`;
  }

  __jsonInit(_fresh: bool): void {}

  __jsonRead(reader: Reader): Object {
    this.value = decode<T>(reader);
    return this;
  }

  __jsonWrite(writer: Writer): void {
    encode<T>(writer, this.value);
  }
}
