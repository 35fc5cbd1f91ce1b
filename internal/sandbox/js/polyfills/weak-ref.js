// WeakRef and FinalizationRegistry. The standard lets an engine never collect
// a target, and a realm lasts for one call, so these hold theirs to the end.
{
  /** @param {unknown} target */
  const checkWeak = (target) => {
    if (Object(target) !== target && (typeof target !== "symbol" || Symbol.keyFor(target) !== undefined)) {
      throw new TypeError("the target must be an object or an unregistered symbol");
    }
    return target;
  };

  class WeakRef {
    #target;
    /** @param {unknown} target */
    constructor(target) {
      this.#target = checkWeak(target);
    }
    deref() {
      return this.#target;
    }
  }

  class FinalizationRegistry {
    #tokens = new Set();
    /** @param {unknown} cleanup */
    constructor(cleanup) {
      if (typeof cleanup !== "function") throw new TypeError("the cleanup callback must be a function");
    }
    /** @param {unknown} target @param {unknown} _heldValue @param {unknown=} token */
    register(target, _heldValue, token = undefined) {
      checkWeak(target);
      if (token !== undefined) this.#tokens.add(checkWeak(token));
    }
    /** @param {unknown} token */
    unregister(token) {
      return this.#tokens.delete(checkWeak(token));
    }
  }

  for (const value of [WeakRef, FinalizationRegistry]) {
    Object.defineProperty(value.prototype, Symbol.toStringTag, { configurable: true, value: value.name });
    Object.defineProperty(globalThis, value.name, { configurable: true, writable: true, value });
  }
}
