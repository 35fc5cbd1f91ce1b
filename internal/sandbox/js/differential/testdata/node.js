// Reads modules, one JSON string a line, and writes the outcome of each on a line.
const readline = require("node:readline");
const AsyncFunction = (async () => {}).constructor;

let lost = false;
process.on("unhandledRejection", () => (lost = true));

async function run(source) {
  let evaluate;
  try {
    evaluate = new AsyncFunction(`"use strict";${source.replace("\nexport default ", "\nreturn ")}`);
  } catch {
    return "refused";
  }
  let outcome = "failed";
  lost = false;
  evaluate().then((main) => main()).then((result) => (outcome = JSON.stringify(result)), () => {});
  await new Promise(setImmediate);
  return lost ? "failed" : outcome;
}

(async () => {
  for await (const line of readline.createInterface({ input: process.stdin })) console.log(await run(JSON.parse(line)));
})();
