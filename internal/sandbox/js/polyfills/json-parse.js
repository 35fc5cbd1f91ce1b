// JSON.parse on Davit's own reader, which keeps lone surrogates.
/** @param {(text: string) => unknown} read gives undefined for text that it does not take */
(read) => {
  const native = JSON.parse;

  /** @param {any} holder @param {string} key @param {Function} reviver @returns {unknown} */
  const revive = (holder, key, reviver) => {
    const value = holder[key];
    if (Object(value) === value) {
      for (const member of Array.isArray(value) ? Array.from(value, (_, index) => `${index}`) : Object.keys(value)) {
        const revived = revive(value, member, reviver);
        if (revived === undefined) Reflect.deleteProperty(value, member);
        else Reflect.defineProperty(value, member, { value: revived, configurable: true, enumerable: true, writable: true });
      }
    }
    return Reflect.apply(reviver, holder, [key, value]);
  };

  JSON.parse = {
    /** @param {string} text @param {unknown} reviver */
    parse(text, reviver) {
      text = `${text}`;
      const value = read(text) ?? native(text);
      return typeof reviver === "function" ? revive({ "": value }, "", reviver) : value;
    },
  }.parse;
};
