// Array.fromAsync.
Object.defineProperty(Array, "fromAsync", {
  configurable: true,
  writable: true,
  /**
   * @param {any} items
   * @param {((item: unknown, index: number) => unknown)=} map
   * @param {unknown=} thisArg
   */
  value: async function fromAsync(items, map = undefined, thisArg = undefined) {
    if (map !== undefined && typeof map !== "function") {
      throw new TypeError("Array.fromAsync: the second argument must be a function");
    }
    const iterable = items[Symbol.asyncIterator] ?? items[Symbol.iterator];
    const result = typeof this === "function" ? new this() : [];
    let index = 0;
    for await (const item of iterable ? items : Array.from(items)) {
      result[index] = map ? await map.call(thisArg, item, index) : item;
      index++;
    }
    result.length = index;
    return result;
  },
});
