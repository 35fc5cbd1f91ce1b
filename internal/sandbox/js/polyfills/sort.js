// goja's sorts take a comparison's -0 for "less", and move an array's items
// while the comparison may still look at them.
/** @param {(compare: Function) => Function} withPlainZero */
(withPlainZero) => {
  const arrays = Array.prototype;
  const typedArrays = Object.getPrototypeOf(Uint8Array.prototype);

  for (const prototype of [arrays, typedArrays]) {
    const { sort, toSorted } = prototype;
    const methods = {
      /** @this {any} @param {unknown} compare */
      sort(compare) {
        if (typeof compare !== "function") return sort.call(this, compare);
        const sorted = toSorted.call(this, withPlainZero(compare));
        const items = Object(this);
        // The copy ends with an undefined for each hole.
        let holes = 0;
        if (sorted[sorted.length - 1] === undefined) for (let i = 0; i < sorted.length; i++) holes += i in items ? 0 : 1;
        const count = sorted.length - holes;
        for (let i = 0; i < count; i++) items[i] = sorted[i];
        for (let i = count; i < sorted.length; i++) delete items[i];
        return items;
      },
      /** @this {any} @param {unknown} compare */
      toSorted(compare) {
        return toSorted.call(this, typeof compare === "function" ? withPlainZero(compare) : compare);
      },
    };
    prototype.sort = methods.sort;
    prototype.toSorted = methods.toSorted;
  }
};
