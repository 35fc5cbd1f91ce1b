const LIMIT = 10_000_000;

export function handle(_input: string): string {
  const composite = new StaticArray<u8>(LIMIT);
  let count = 0;
  for (let n = 2; n < LIMIT; n++) {
    if (unchecked(composite[n])) continue;
    count++;
    for (let multiple = n + n; multiple < LIMIT; multiple += n) unchecked((composite[multiple] = 1));
  }
  return count.toString();
}
