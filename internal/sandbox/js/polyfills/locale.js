// The methods that take a locale give what Node gives in American English, or
// throw a RangeError that names the locale or option which they cannot honour.
/** @param {(a: string, b: string, language: string, sensitivity: string) => number} collate */
(collate) => {
  const { apply } = Reflect;
  const english = ["en", "en-us"];
  // These languages sort as English does.
  const plainOrder = ["en", "de", "fr", "it", "nl", "pt"];
  const ownOrder = ["es", "sv", "pl", "cs"];
  const clock24 = ["en-gb", "de", "de-de", "fr", "fr-fr", "it", "it-it", "nl", "nl-nl", "pt-br", "ru", "ru-ru", "sv", "sv-se"];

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
      const locale = localeOf(name, locales, (tag) => english.includes(tag) || (hasDay ? tag === "en-gb" : clock24.includes(tag)));
      const american = english.includes(locale);
      const fields = { ...(hasDay && { year: ["numeric"], month: widths, day: widths }), ...(hasTime && { hour: widths, minute: widths, second: widths }) };
      const chosen = optionsOf(name, options, { ...(american && fields), timeZone: ["UTC", "Etc/UTC"], hour12: american ? [true, false] : [false] });
      const named = Object.keys(fields).filter((field) => chosen[field] !== undefined);
      if (named.length > 0 && named.length < Object.keys(fields).length) refuse(name, `only the fields ${named.join(", ")}`);

      const date = new Date(time - (chosen.timeZone ? 0 : 60000 * apply(getTimezoneOffset, self, [])));
      const year = date.getUTCFullYear();
      const month = pad(date.getUTCMonth() + 1, !american || chosen.month === "2-digit");
      const day = pad(date.getUTCDate(), !american || chosen.day === "2-digit");
      const hour = date.getUTCHours();
      const rest = `${pad(date.getUTCMinutes(), true)}:${pad(date.getUTCSeconds(), true)}`;
      const clock = chosen.hour12 ?? american
        ? `${pad(hour % 12 || 12, chosen.hour === "2-digit")}:${rest} ${hour < 12 ? "AM" : "PM"}`
        : `${pad(hour, true)}:${rest}`;
      const calendar = `${american ? `${month}/${day}` : `${day}/${month}`}/${year > 0 ? year : 1 - year}`;
      return [hasDay && calendar, hasTime && clock].filter(Boolean).join(", ");
    });
  }

  for (const name of ["LowerCase", "UpperCase"]) {
    const native = String.prototype[`to${name}`];
    define(String.prototype, `toLocale${name}`, (self, locales) => {
      localeOf(`toLocale${name}`, locales, (locale) => !["tr", "az", "lt", "el", "hy"].includes(locale.split("-")[0]));
      return apply(native, self, []);
    });
  }

  const { localeCompare } = String.prototype;
  const collation = {
    sensitivity: ["base", "accent", "variant"], numeric: [true, false], usage: ["sort"], caseFirst: ["false"], ignorePunctuation: [false],
  };
  String.prototype.localeCompare = {
    /** @this {string} @param {string} other @param {any=} locales @param {any=} options */
    localeCompare(other, locales = undefined, options = undefined) {
      if (locales === undefined && options === undefined) return apply(localeCompare, this, [other]);
      const [language] = localeOf("localeCompare", locales, (locale) =>
        /^\w+(-\w\w)?$/.test(locale) && locale !== "fr-ca" && [...plainOrder, ...ownOrder].includes(locale.split("-")[0])).split("-");
      const { sensitivity = "variant", numeric } = optionsOf("localeCompare", options, collation);
      let texts = [`${this}`, `${other}`];
      if (numeric) {
        const width = Math.max(0, ...(texts.join().match(/\d+/g) ?? []).map((digits) => digits.length));
        texts = texts.map((text) => text.replace(/\d+/g, (digits) => digits.padStart(width, "0")));
      }
      return collate(texts[0], texts[1], ownOrder.includes(language) ? language : "und", sensitivity);
    },
  }.localeCompare;
};
