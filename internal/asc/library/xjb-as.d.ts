// What json/writer.ts uses of xjb-as, whose own files only AssemblyScript's compiler can read.

/** Each writes a number as UTF-16 at an address, and returns the count of units. */
export function dtoa_buffered(buffer: usize, value: f64): u32;
export function ftoa_buffered(buffer: usize, value: f32): u32;
