// goja runs a chain of yield* without frames of its own, which would put it
// beyond the recursion limit. Each link gets one from this iterator.
() => {
  const { apply } = Reflect;

  class Delegate {
    /** @param {Iterable<unknown>} iterable */
    constructor(iterable) {
      if (typeof iterable[Symbol.iterator] !== "function") throw new TypeError("The operand of yield* is not iterable");
      this.iterator = iterable[Symbol.iterator]();
      this.next = this.forward(this.iterator.next);
    }
    [Symbol.iterator]() {
      return this;
    }
    get return() {
      return this.forward(this.iterator.return);
    }
    get throw() {
      return this.forward(this.iterator.throw);
    }
    /** @param {Function | undefined} method */
    forward(method) {
      return method && ((/** @type {unknown[]} */ ...args) => apply(method, this.iterator, args));
    }
  }
  return Delegate;
};
