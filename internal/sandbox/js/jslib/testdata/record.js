// Prints what the reference implementations answer to generated.js. Node's own URL lags the standard.
// Run: npm install --no-save whatwg-url@17.3.2 && node record.js 300 > generated.txt
const { URL, URLSearchParams } = require("whatwg-url");
const { TextDecoder } = require("@exodus/bytes/encoding.js");

const script = require("fs").readFileSync(`${__dirname}/generated.js`, "utf8");
console.log(require("vm").runInNewContext(`${script}; generate(${process.argv[2]})`, { URL, URLSearchParams, TextDecoder, Uint8Array }));
