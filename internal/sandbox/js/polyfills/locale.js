// The methods that take a locale give what Node gives in American English, or
// throw a RangeError that names the locale or option which they cannot honour.
/**
 * @typedef {(a: string, b: string) => number | undefined} Comparison
 * @param {(language: string, sensitivity: string, caseFirst: string, numeric: boolean) => Comparison | undefined} comparisonFor
 */
(comparisonFor) => {
  const { apply } = Reflect;
  const english = ["en", "en-us"];
  const clock24 = ["en-gb", "de", "de-de", "fr", "fr-fr", "it", "it-it", "nl", "nl-nl", "pt-br", "ru", "ru-ru", "sv", "sv-se",
    "de-at", "de-ch", "nb", "nb-no", "pl", "pl-pl", "pt", "pt-pt", "ro", "ro-ro", "tr", "tr-tr", "uk", "uk-ua", "zh", "zh-cn"];
  // These write the hour with no leading zero.
  const shortClock24 = ["cs", "cs-cz", "es", "es-es", "he", "he-il", "hu", "hu-hu", "ja", "ja-jp"];

  /** @param {string} method @param {string} what @returns {never} */
  const refuse = (method, what) => {
    throw new RangeError(`${method} does not support ${what}, because there is no Intl here; leave it out, or do that work in your own code`);
  };
  /** @param {string} method @param {any} locales @param {(locale: string) => boolean} supports */
  const localeOf = (method, locales, supports) => {
    const given = (Array.isArray(locales) ? locales[0] : locales) ?? "en-US";
    const locale = given === "default" ? "en-us" : `${given}`.toLowerCase();
    return supports(locale) ? locale : refuse(method, `the locale "${given}"`);
  };
  /** @param {string} method @param {any} options @param {Record<string, unknown[]>} supported */
  const optionsOf = (method, options, supported) => {
    for (const name in options) {
      const value = options[name];
      if (value !== undefined && !supported[name]?.includes?.(value)) refuse(method, `the option ${name}: ${JSON.stringify(value)}`);
    }
    return options ?? {};
  };
  /** @param {object} prototype @param {string} name @param {(self: any, ...args: any[]) => unknown} body */
  const define = (prototype, name, body) => {
    prototype[name] = {
      [name](/** @type {unknown[]} */ ...args) {
        if (this == null) throw new TypeError(`${name} was called on ${this}`);
        return body(this, ...args);
      },
    }[name];
  };

  /** @param {number | bigint} value @param {any} locales @param {any} options */
  const formatNumber = (value, locales, options) => {
    localeOf("toLocaleString", locales, (locale) => [...english, "en-gb"].includes(locale));
    const counts = Array.from({ length: 21 }, (_, count) => count);
    const { minimumFractionDigits: least = 0, maximumFractionDigits: most = Math.max(least, 3), useGrouping } = optionsOf("toLocaleString", options,
      { minimumFractionDigits: counts, maximumFractionDigits: counts, useGrouping: [true, false], style: ["decimal"] });
    if (least > most) throw new RangeError("maximumFractionDigits value is out of range");
    const sign = value < 0 || Object.is(value, -0) ? "-" : "";
    if (typeof value === "number" && !Number.isFinite(value)) return Number.isNaN(value) ? "NaN" : `${sign}∞`;

    // What is rounded is the shortest decimal form, not the binary value as in toFixed.
    const [, whole, fraction = "", exponent = "0"] = /(\d+)(?:\.(\d+))?(?:e(.+))?/.exec(`${value}`);
    const shift = most + Number(exponent) - fraction.length;
    const scale = 10n ** BigInt(Math.abs(shift));
    const exact = BigInt(whole + fraction);
    const digits = `${shift >= 0 ? exact * scale : (exact + scale / 2n) / scale}`.padStart(most + 1, "0");
    const integer = digits.slice(0, digits.length - most);
    const decimals = digits.slice(integer.length).replace(/0+$/, "").padEnd(least, "0");
    return sign + (useGrouping === false ? integer : integer.replace(/\B(?=(\d{3})+$)/g, ",")) + (decimals && `.${decimals}`);
  };
  for (const { prototype } of [Number, BigInt]) {
    const { valueOf } = prototype;
    define(prototype, "toLocaleString", (self, locales, options) => formatNumber(apply(valueOf, self, []), locales, options));
  }

  for (const prototype of [Array.prototype, Object.getPrototypeOf(Uint8Array.prototype)]) {
    define(prototype, "toLocaleString", (self, locales, options) => Array.from(self, (item) => item?.toLocaleString(locales, options)).join());
  }

  const { getTime, getTimezoneOffset } = Date.prototype;
  const widths = ["numeric", "2-digit"];
  /** @param {number} value @param {boolean} wide */
  const pad = (value, wide) => `${value}`.padStart(wide ? 2 : 1, "0");
  for (const [name, hasDay, hasTime] of [["toLocaleString", true, true], ["toLocaleDateString", true, false], ["toLocaleTimeString", false, true]]) {
    define(Date.prototype, name, (self, locales, options) => {
      const time = apply(getTime, self, []);
      if (Number.isNaN(time)) return "Invalid Date";
      const locale = localeOf(name, locales, (tag) => english.includes(tag) || (hasDay ? tag === "en-gb" : [...clock24, ...shortClock24].includes(tag)));
      const american = english.includes(locale);
      const fields = { ...(hasDay && { year: ["numeric"], month: widths, day: widths }), ...(hasTime && { hour: widths, minute: widths, second: widths }) };
      const chosen = optionsOf(name, options, { ...(american && fields), timeZone: ["UTC", "Etc/UTC"], hour12: american ? [true, false] : [false] });
      const named = Object.keys(fields).filter((field) => chosen[field] !== undefined);
      if (named.length > 0 && named.length < Object.keys(fields).length) refuse(name, `naming ${named.join(", ")} without ${Object.keys(fields).filter((field) => !named.includes(field)).join(", ")}`);

      const date = new Date(time - (chosen.timeZone ? 0 : 60000 * apply(getTimezoneOffset, self, [])));
      const year = date.getUTCFullYear();
      const month = pad(date.getUTCMonth() + 1, !american || chosen.month === "2-digit");
      const day = pad(date.getUTCDate(), !american || chosen.day === "2-digit");
      const hour = date.getUTCHours();
      const rest = `${pad(date.getUTCMinutes(), true)}:${pad(date.getUTCSeconds(), true)}`;
      const clock = chosen.hour12 ?? american
        ? `${pad(hour % 12 || 12, chosen.hour === "2-digit")}:${rest} ${hour < 12 ? "AM" : "PM"}`
        : `${pad(hour, !shortClock24.includes(locale))}:${rest}`;
      const calendar = `${american ? `${month}/${day}` : `${day}/${month}`}/${year > 0 ? year : 1 - year}`;
      return [hasDay && calendar, hasTime && clock].filter(Boolean).join(", ");
    });
  }

  /** The letters whose case a language changes in its own way. @type {Record<string, RegExp>} */
  const ownCases = { tr: /[iIİ]/, az: /[iIİ]/, lt: /[ÌÍĨ\u0300-\u036f]/, el: /[\u0300-\u03ff\u1f00-\u1fff]/, hy: /և/ };
  for (const name of ["LowerCase", "UpperCase"]) {
    const native = String.prototype[`to${name}`];
    define(String.prototype, `toLocale${name}`, (self, locales) => {
      localeOf(`toLocale${name}`, locales, (locale) => !ownCases[locale.split("-")[0]]?.test(self));
      return apply(native, self, []);
    });
  }

  const { localeCompare } = String.prototype;
  const collation = {
    sensitivity: ["base", "accent", "case", "variant"], numeric: [true, false], usage: ["sort", "search"],
    caseFirst: ["false", "lower", "upper"], ignorePunctuation: [false], localeMatcher: ["lookup", "best fit"],
  };
  /** A sort asks for the same comparison thousands of times. @type {Map<string, Comparison>} */
  const comparisons = new Map();
  /** @param {any} locales @param {any} options @returns {Comparison} */
  const comparisonOf = (locales, options) => {
    let key = `${locales}`;
    for (const name in options) key += ` ${name}:${options[name]}`;
    let comparison = comparisons.get(key);
    if (!comparison) {
      const { sensitivity = "variant", caseFirst = "", numeric = false, usage } = optionsOf("localeCompare", options, collation);
      localeOf("localeCompare", locales, (locale) => {
        if (usage === "search" && !/^en\b/.test(locale)) refuse("localeCompare", `the option usage: "search" outside English`);
        comparison = comparisonFor(locale.split("-")[0], sensitivity, caseFirst, numeric);
        return comparison !== undefined && /^\w+(-\w\w)?$/.test(locale) && locale !== "fr-ca";
      });
      comparisons.set(key, comparison);
    }
    return comparison;
  };
  String.prototype.localeCompare = {
    /** @this {string} @param {string} other @param {any=} locales @param {any=} options */
    localeCompare(other, locales = undefined, options = undefined) {
      if (locales === undefined && options === undefined) return apply(localeCompare, this, [other]);
      return comparisonOf(locales, options)(`${this}`, `${other}`) ?? refuse("localeCompare", "these letters with this locale and these options");
    },
  }.localeCompare;
};
