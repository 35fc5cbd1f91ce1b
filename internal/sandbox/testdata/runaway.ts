let sink = 0;

function forever(depth: i32): i32 {
  return depth < 0 ? 0 : forever(depth + 1) ^ forever(depth + 2);
}

function branch(depth: i32): i32 {
  return depth == 0 ? ++sink : branch(depth - 1) ^ branch(depth - 1);
}

export function handle(input: string): string {
  if (input.includes("spin")) while (true) sink++;
  if (input.includes("recurse")) sink = forever(input.length);
  if (input.includes("branch")) sink = branch(input.length + 60);
  if (input.includes("log")) while (true) console.log(input);
  if (input.includes("grow")) {
    const hoard: ArrayBuffer[] = [];
    while (true) hoard.push(new ArrayBuffer(1 << 20));
  }
  return sink.toString();
}
