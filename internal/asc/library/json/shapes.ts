// What generic code can ask about its type. TypeScript cannot follow that, so it reads ../json-shapes.d.ts instead.

// @ts-expect-error: Only the compiler knows this file.
import { ArrayBufferView } from "arraybuffer";

/** T itself, where the code has made sure of the members that it uses. */
export type Known<T> = T;
export type Present<T> = nonnull<T>;
// @ts-expect-error: T is a collection.
export type Key<T> = indexof<T>;
// @ts-expect-error: T is a collection.
export type Item<T> = valueof<T>;

// @ts-expect-error: AssemblyScript allows a decorator here.
@inline
export function isMap<T>(): bool {
  return changetype<T>(0) instanceof Map;
}

// @ts-expect-error: AssemblyScript allows a decorator here.
@inline
export function isSet<T>(): bool {
  return changetype<T>(0) instanceof Set;
}

/** Reports whether T is a StaticArray or a typed array. */
// @ts-expect-error: AssemblyScript allows a decorator here.
@inline
export function isFixed<T>(): bool {
  return changetype<T>(0) instanceof StaticArray || changetype<T>(0) instanceof ArrayBufferView;
}

/** Fails the build. ERROR cannot name a type, so this uses a member that none has, and the driver rewords the message. */
export function unsupported<T>(): T {
  // @ts-expect-error: See above.
  return instantiate<Unsupported<T>>().__jsonUnsupported;
}

class Unsupported<T> {}
