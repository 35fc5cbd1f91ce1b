import module from "./guest.wasm";

const imports = { env: { abort() { throw new Error("abort"); } } };
const utf16 = new TextDecoder("utf-16le");

export default {
  async fetch(request) {
    const input = await request.text();
    const { memory, handle, __new, __pin } = new WebAssembly.Instance(module, imports).exports;
    const argument = __pin(__new(2 * input.length, 2));
    const units = new Uint16Array(memory.buffer, argument, input.length);
    for (let i = 0; i < input.length; i++) units[i] = input.charCodeAt(i);
    const result = handle(argument);
    const size = new DataView(memory.buffer).getUint32(result - 4, true);
    const output = utf16.decode(new Uint8Array(memory.buffer, result, size));
    return new Response(output, { headers: { "content-type": "application/json" } });
  },
};
