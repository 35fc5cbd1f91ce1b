/** What a Value holds. The type of a class is Struct plus the class's id. */
export type Types = u16;

export namespace Types {
  export const Null: u16 = 0;
  export const Raw: u16 = 1;
  export const U8: u16 = 2;
  export const U16: u16 = 3;
  export const U32: u16 = 4;
  export const U64: u16 = 5;
  export const I8: u16 = 6;
  export const I16: u16 = 7;
  export const I32: u16 = 8;
  export const I64: u16 = 9;
  export const F32: u16 = 10;
  export const F64: u16 = 11;
  export const Bool: u16 = 12;
  export const String: u16 = 13;
  export const Object: u16 = 14;
  export const Array: u16 = 15;
  export const Map: u16 = 16;
  export const Struct: u16 = 17;
  export const TypedArray: u16 = 18;
  export const ArrayBuffer: u16 = 19;
}

export function integerType<T>(): Types {
  return (isSigned<T>() ? Types.I8 : Types.U8) + <u16>alignof<T>();
}

/** Takes any type but a number's. */
export function describeType(type: Types): string {
  if (type == Types.Null) return "null";
  if (type == Types.Bool) return "a boolean";
  if (type == Types.String) return "a string";
  if (type == Types.Object) return "a JSON.Obj";
  if (type == Types.Array) return "a JSON.Arr";
  return "a value of another class";
}
