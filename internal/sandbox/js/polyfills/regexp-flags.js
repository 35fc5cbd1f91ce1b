// The d and v flags of regular expressions, by rewriting their patterns into
// ones that goja understands. Expressions without them stay native.
{
  const Native = RegExp;

  const setToken = /\\[pPqu]\{[^}]*\}|\\u[\da-fA-F]{4}|\\x[\da-fA-F]{2}|\\c[a-zA-Z]|\\[^]|\[\^?|--|&&|[^]/gu;

  /**
   * Rewrites the classes of a v pattern as alternatives and lookaheads.
   * @param {string} source
   */
  const withoutSets = (source) => {
    const tokens = source.match(setToken) ?? [];
    /** @param {string} token */
    const literal = (token) => (/^\\[&!#%,:;<=>@`~]$/.test(token) ? token[1] : token === "^" ? "\\^" : token);
    /** @returns {string} */
    const operand = () => {
      const token = tokens.shift();
      if (token === undefined) throw new SyntaxError(`Invalid regular expression: /${source}/v: unterminated class`);
      if (token[0] === "[") return set(token);
      if (token.startsWith("\\q")) {
        const longestFirst = token.slice(3, -1).split("|").sort((a, b) => b.length - a.length);
        return `(?:${longestFirst.join("|").replace(/[$*+.?^]/g, "\\$&")})`;
      }
      if (tokens[0] !== "-") return `[${literal(token)}]`;
      return `[${literal(token)}-${literal(tokens.splice(0, 2)[1])}]`;
    };
    /** @param {string} opening */
    const set = (opening) => {
      // Plain members share one class: as alternatives they could overlap, and backtrack without end.
      let members = "";
      let alternatives = "";
      let conditions = "";
      while (tokens[0] !== "]") {
        const operator = tokens[0] === "--" || tokens[0] === "&&" ? tokens.shift() : "";
        const next = operand();
        if (operator) conditions += `(?${operator === "--" ? "!" : "="}${next})`;
        else if (next[0] === "[") members += next.slice(1, -1);
        else alternatives += `${next}|`;
      }
      tokens.shift();
      const pattern = `${conditions}(?:${alternatives}[${members}])`;
      return opening === "[^" ? `(?:(?!${pattern})[^])` : `(?:${pattern})`;
    };
    let rewritten = "";
    while (tokens.length > 0) rewritten += tokens[0][0] === "[" ? operand() : tokens.shift();
    return rewritten;
  };

  const groupToken = /\\[1-9]\d*|\\[^]|\[(?:\\[^]|[^\]\\])*\]|\(\?<([^=!][^>]*)>|\(\??|\)/g;

  /**
   * Makes group n into group 2n-1, and has group 2n capture the rest of the
   * input from where it starts, which gives its index.
   * @param {string} source
   */
  const withMarkers = (source) => {
    /** @type {(string | undefined)[]} */
    const names = [undefined];
    /** @type {string[]} */
    const closings = [];
    const pattern = source.replace(groupToken, (token, name) => {
      if (token === ")") return closings.pop() ?? token;
      if (token[0] !== "(") return /^\\[1-9]/.test(token) ? `\\${2 * Number(token.slice(1)) - 1}` : token;
      closings.push(token === "(?" ? ")" : "))");
      if (token === "(?") return token;
      names.push(name);
      return "((?=([^]*))(?:";
    });
    return { names, pattern: pattern.replace(/\\k<([^>]+)>/g, (_, name) => `(?:\\${2 * names.indexOf(name) - 1})`) };
  };

  class Rewritten extends Native {
    #source;
    #flags;
    #marked;
    #names;

    /** @param {string | RegExp} pattern @param {string} flags */
    constructor(pattern, flags) {
      if (/(.).*\1|u.*v|v.*u/.test(flags)) throw new SyntaxError(`Invalid flags supplied to RegExp constructor '${flags}'`);
      const source = pattern instanceof Native ? pattern.source : String(pattern);
      const plain = flags.includes("v") ? withoutSets(source) : source;
      const plainFlags = flags.replace("d", "").replace("v", "u");
      super(plain, plainFlags);
      this.#source = source;
      this.#flags = [...flags].sort().join("");
      if (this.hasIndices) {
        const { names, pattern: marked } = withMarkers(plain);
        this.#names = names;
        this.#marked = new Native(marked, `${plainFlags.replace("y", "")}y`);
      }
    }

    get source() {
      return this.#source;
    }
    get flags() {
      return this.#flags;
    }
    get hasIndices() {
      return this.#flags.includes("d");
    }
    get unicodeSets() {
      return this.#flags.includes("v");
    }
    toString() {
      return `/${this.#source}/${this.#flags}`;
    }

    /** @param {string} input */
    exec(input) {
      const match = super.exec(input);
      if (match === null || !this.hasIndices) return match;
      this.#marked.lastIndex = match.index;
      const markers = this.#marked.exec(match.input);
      const indices = match.map((text, group) => {
        if (text === undefined) return undefined;
        const start = group === 0 ? match.index : match.input.length - markers[2 * group].length;
        return [start, start + text.length];
      });
      indices.groups = match.groups && Object.create(null);
      this.#names.forEach((name, group) => name && (indices.groups[name] = indices[group]));
      return Object.assign(match, { indices });
    }
  }

  /** @param {any} pattern @param {string} flags */
  globalThis.RegExp = function RegExp(pattern, flags = pattern instanceof Native ? pattern.flags : "") {
    if (!new.target && arguments[1] === undefined && pattern instanceof Native && [RegExp, Rewritten].includes(pattern.constructor)) return pattern;
    if (/[dv]/.test(flags)) return new Rewritten(pattern, String(flags));
    return Reflect.construct(Native, [pattern instanceof Rewritten ? pattern.source : pattern, flags], new.target ?? Native);
  };
  Object.defineProperty(RegExp, "prototype", { value: Native.prototype });
  Object.setPrototypeOf(RegExp, Native);
  Native.prototype.constructor = RegExp;
}
