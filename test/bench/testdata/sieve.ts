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

export function handle(_input: string): string {
  // The heap is fresh, and so all zeros.
  return sieveMemory(heap.alloc(LIMIT)).toString();
}
