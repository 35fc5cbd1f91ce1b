import { JSON } from "json-as";

@json
class Input {
  a: i32 = 0;
  b: i32 = 0;
}

@json
class Output {
  sum: i32 = 0;
}

export function handle(input: string): string {
  const numbers = JSON.parse<Input>(input);
  return JSON.stringify<Output>({ sum: numbers.a + numbers.b });
}
