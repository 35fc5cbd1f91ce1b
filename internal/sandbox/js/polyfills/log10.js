// Go's logarithm misses some powers of ten, which code that counts digits relies on.
{
  const native = Math.log10;
  Math.log10 = {
    /** @param {number} value */
    log10(value) {
      const number = +value;
      const result = native(number);
      const whole = Math.round(result);
      return Number(`1e${whole}`) === number ? whole : result;
    },
  }.log10;
}
