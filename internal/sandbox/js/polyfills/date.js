// Dates are read from text, and written as text, the way that V8 does it.
/** @param {(text: string) => number} parse */
(parse) => {
  const Native = Date;
  const { prototype } = Native;
  const { getTime } = prototype;
  const { apply, construct } = Reflect;

  /** @param {any} value */
  const toPrimitive = (value) => {
    if (Object(value) !== value) return value;
    try {
      return apply(getTime, value, []);
    } catch {} // it is no Date
    const convert = value[Symbol.toPrimitive];
    const primitive = convert == null ? apply(prototype[Symbol.toPrimitive], value, ["number"]) : apply(convert, value, ["default"]);
    if (Object(primitive) === primitive) throw new TypeError("Cannot convert object to primitive value");
    return primitive;
  };

  /** @param {unknown[]} args */
  function Mended(...args) {
    if (new.target === undefined) return new Native().toString();
    if (args.length === 1) {
      if (typeof args[0] === "number" && new.target === Mended) return new Native(args[0]);
      const value = toPrimitive(args[0]);
      args[0] = typeof value === "string" ? parse(value) : value;
    }
    return construct(Native, args, new.target);
  }
  Native.parse = { parse: (/** @type {string} */ text) => parse(`${text}`) }.parse;
  globalThis.Date = prototype.constructor = Object.defineProperties(Mended, Object.getOwnPropertyDescriptors(Native));

  for (const name of ["toString", "toTimeString"]) {
    const native = prototype[name];
    prototype[name] = {
      [name]() {
        return apply(native, this, []).replace("(UTC)", "(Coordinated Universal Time)");
      },
    }[name];
  }
};
