// Sends the patterns that are made at run time through package jsregexp, keeps
// what that rewrites out of sight, and recovers the captures that goja's exec drops.
/** @param {(pattern: string, unicode: boolean) => [pattern: string, capturesInLookaround: boolean]} mend */
(mend) => {
  const Native = RegExp;
  const { prototype } = Native;
  const { apply, construct } = Reflect;
  const { exec, compile, [Symbol.replace]: replace } = prototype;
  const { get: nativeSource } = Object.getOwnPropertyDescriptor(prototype, "source");

  /** @param {string} source */
  const escaped = (source) => {
    let inClass = false;
    return apply(replace, /\\[^\n\r\u2028\u2029]|\\?[\n\r\u2028\u2029]|[[\]/]/g, [source, (/** @type {string} */ text) => {
      if (text === "[" || text === "]") inClass = text === "[";
      if (text === "/") return inClass ? text : "\\/";
      return { "\n": "\\n", "\r": "\\r", "\u2028": "\\u2028", "\u2029": "\\u2029" }[text.at(-1)] ?? text;
    }]);
  };
  const accessors = {
    get source() {
      const source = apply(nativeSource, this, []);
      const units = source.endsWith("){0}") && /\(\?:source:([\da-f]+)\)\{0\}$/.exec(source)?.[1];
      return units ? escaped(units.replace(/..../g, (unit) => String.fromCharCode(parseInt(unit, 16)))) : source;
    },
  };
  Object.defineProperty(prototype, "source", { get: Object.getOwnPropertyDescriptor(accessors, "source").get });
  prototype.toString = {
    /** @this {RegExp} */
    toString() {
      return `/${this.source}/${this.flags}`;
    },
  }.toString;

  // Only replace sees every capture. A subclass keeps other expressions on goja's fast paths.
  const Lookaround = class RegExp extends Native {
    /** @param {string} input */
    exec(input) {
      const match = apply(exec, this, [input]);
      if (match === null || !match.includes(undefined)) return match;
      const again = Object.assign(new Native(this, `${this.flags.replace(/[gy]/g, "")}y`), { lastIndex: match.index });
      apply(replace, again, [match.input, (/** @type {any[]} */ ...found) => {
        for (let i = 1; i < match.length; i++) match[i] = found[i];
        if (match.groups) match.groups = found.at(-1);
      }]);
      return match;
    }
  };
  /** @param {RegExp} regexp */
  const withAllCaptures = (regexp) => Object.setPrototypeOf(regexp, Lookaround.prototype);

  /** @param {any} value */
  const isRegExp = (value) => Object(value) === value && Boolean(value[Symbol.match] ?? value instanceof Native);
  /** @param {any} pattern @param {any} flags @returns {[pattern: string, flags: string, capturesInLookaround: boolean]} */
  const prepare = (pattern, flags) => {
    if (isRegExp(pattern)) [pattern, flags] = [pattern.source, flags === undefined ? pattern.flags : flags];
    pattern = pattern === undefined ? "" : `${pattern}`;
    flags = flags === undefined ? "" : `${flags}`;
    const { 0: mended, 1: capturesInLookaround } = mend(pattern, flags.includes("u"));
    return [mended, flags, capturesInLookaround];
  };
  /** @param {any} pattern @param {any} flags @param {Function} target */
  const create = (pattern, flags, target) => {
    const prepared = prepare(pattern, flags);
    const regexp = construct(Native, prepared, target);
    return prepared[2] && target.prototype === prototype ? withAllCaptures(regexp) : regexp;
  };

  /** @param {any} pattern @param {any} flags */
  function Mended(pattern, flags) {
    if (new.target === undefined && isRegExp(pattern) && flags === undefined && pattern.constructor === Mended) return pattern;
    return create(pattern, flags, new.target ?? Native);
  }
  // split and matchAll copy a pattern that is mended already.
  Object.defineProperty(Native, Symbol.species, {
    get() {
      return this.prototype === prototype ? Native : this;
    },
  });
  globalThis.RegExp = prototype.constructor = Object.defineProperties(Mended, Object.getOwnPropertyDescriptors(Native));
  prototype.compile = {
    /** @this {RegExp} @param {any} pattern @param {any} flags */
    compile(pattern, flags) {
      return apply(compile, this, prepare(pattern, flags));
    },
  }.compile;

  for (const name of ["match", "matchAll", "search"]) {
    const native = String.prototype[name];
    String.prototype[name] = {
      /** @param {unknown} pattern */
      [name](pattern) {
        return apply(native, this, [typeof pattern === "string" ? create(pattern, name === "matchAll" ? "g" : "", Native) : pattern]);
      },
    }[name];
  }
  return withAllCaptures;
};
