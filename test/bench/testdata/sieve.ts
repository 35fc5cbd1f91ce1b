const LIMIT = 10_000_000;

// Plain loads and stores, as C or Rust would compile to.
function sieveMemory(composite: usize): i32 {
  let count = 0;
  for (let n = 2; n < LIMIT; n++) {
    if (load<u8>(composite + n)) continue;
    count++;
    for (let multiple = n + n; multiple < LIMIT; multiple += n) store<u8>(composite + multiple, 1);
  }
  return count;
}

// Each access to a managed array also stores to AssemblyScript's shadow stack.
function sieveArray(composite: StaticArray<u8>): i32 {
  let count = 0;
  for (let n = 2; n < LIMIT; n++) {
    if (unchecked(composite[n])) continue;
    count++;
    for (let multiple = n + n; multiple < LIMIT; multiple += n) unchecked((composite[multiple] = 1));
  }
  return count;
}

export function handle(input: string): string {
  const composite = new StaticArray<u8>(LIMIT);
  return (input.includes("managed") ? sieveArray(composite) : sieveMemory(changetype<usize>(composite))).toString();
}
