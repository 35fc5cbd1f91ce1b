// RegExp.$1 and its kin, which tell of the last match.
{
  const { exec } = RegExp.prototype;
  let last = { groups: [""], index: 0, input: "" };
  // With exec replaced, goja calls it for every match.
  RegExp.prototype.exec = {
    /** @param {string} input */
    exec(input) {
      const match = Reflect.apply(exec, this, [input]);
      if (match !== null) last = { groups: match.slice(), index: match.index, input: match.input };
      return match;
    },
  }.exec;

  /** @param {string[]} names @param {() => string} get */
  const define = (names, get) => names.forEach((name) => Object.defineProperty(RegExp, name, { configurable: true, get }));
  for (let group = 1; group <= 9; group++) define([`$${group}`], () => last.groups[group] ?? "");
  define(["input", "$_"], () => last.input);
  define(["lastMatch", "$&"], () => last.groups[0]);
  define(["lastParen", "$+"], () => last.groups.slice(1).at(-1) ?? "");
  define(["leftContext", "$`"], () => last.input.slice(0, last.index));
  define(["rightContext", "$'"], () => last.input.slice(last.index + last.groups[0].length));
}
