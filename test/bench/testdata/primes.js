function countPrimes(limit) {
  const composite = new Uint8Array(limit);
  let count = 0;
  for (let n = 2; n < limit; n++) {
    if (composite[n]) continue;
    count++;
    for (let multiple = n * n; multiple < limit; multiple += n) composite[multiple] = 1;
  }
  return count;
}

// Loops that Function compiles have no counter, which shows what the counter costs.
export default ({ uncounted }) => (uncounted ? Function(`return ${countPrimes}`)() : countPrimes)(200_000);
