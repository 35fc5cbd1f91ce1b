// goja's JSON.stringify garbles an indent that is not ASCII.
{
  const native = JSON.stringify;
  JSON.stringify = {
    /** @param {unknown} value @param {any} replacer @param {any} indent */
    stringify(value, replacer, indent) {
      if (typeof indent !== "string" || indent === "") return native(value, replacer, indent);
      return native(value, replacer, "\t")?.replaceAll("\t", () => indent.slice(0, 10));
    },
  }.stringify;
}
