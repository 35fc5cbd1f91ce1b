// Describes a value exactly without the JSON writer: a string by its UTF-8 in hexadecimal, and a float by its bits.
import { JSON } from "json-as";

function tagged(text: string): string { return '"' + text + '"'; }

function hex(text: string): string {
  const bytes = Uint8Array.wrap(String.UTF8.encode(text, false, String.UTF8.ErrorMode.REPLACE));
  const pairs = new Array<string>();
  for (let i = 0; i < bytes.length; i++) pairs.push(bytes[i].toString(16).padStart(2, "0"));
  return tagged("x" + pairs.join(""));
}

function dump<T>(value: T): string {
  if (isFloat<T>()) return tagged("f" + (value == 0 ? "0" : reinterpret<u64>(<f64>value).toString(16)));
  else if (!isReference<T>()) return tagged(value.toString());
  else if (isNullable<T>()) return changetype<usize>(value) == 0 ? "null" : dump(changetype<nonnull<T>>(value));
  else if (isString<T>()) return hex(value);
  else if (isDefined(value.dumpFields)) return "[" + value.dumpFields().join(",") + "]";
  else if (value instanceof Date) return dump(value.getTime());
  else if (value instanceof JSON.Box) return dump(value.value);
  else if (value instanceof JSON.Raw) return hex(value.data);
  else if (value instanceof JSON.Value) return dumpValue(value);
  else if (value instanceof Set) return dump(value.values());
  else if (value instanceof Map || value instanceof JSON.Obj) return dumpMembers(value);
  else return dumpItems(value);
}

function dumpItems<T>(list: T): string {
  const items = new Array<string>();
  for (let i = 0; i < list.length; i++) items.push(dump(list[i]));
  return "[" + items.join(",") + "]";
}

function dumpMembers<T>(map: T): string {
  const keys = map.keys(), values = map.values(), members = new Array<string>();
  for (let i = 0; i < keys.length; i++) members.push(dump(keys[i]) + ":" + dump(values[i]));
  return "{" + members.join(",") + "}";
}

function dumpValue(value: JSON.Value): string {
  if (value.type == JSON.Types.Null) return "null";
  if (value.type == JSON.Types.Bool) return dump(value.get<bool>());
  if (value.type == JSON.Types.F64) return dump(value.get<f64>());
  if (value.type == JSON.Types.String) return dump(value.get<string>());
  if (value.type == JSON.Types.Object) return dump(value.get<JSON.Obj>());
  return dumpItems(value.get<JSON.Arr>());
}

/** Returns the dump of a text as a T, and on the next line what stringify makes of it. */
function examine<T>(text: string): string {
  const value = JSON.parse<T>(text);
  return dump(value) + "\n" + JSON.stringify(value);
}

@json class Request { type: i32 = 0; text: string = ""; }
