// The longer name of the same import, "json-as/assembly".

import { JSON } from "../index";

export { JSON };

export function toRaw(data: string): JSON.Raw {
  return new JSON.Raw(data);
}

export function fromRaw(raw: JSON.Raw): string {
  return raw.data;
}

export function toBox<T>(value: T): JSON.Box<T> {
  return new JSON.Box<T>(value);
}
