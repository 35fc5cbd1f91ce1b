// The little JSON that the alga ABI needs. It does not rely on json-as, which has
// faults with escapes, because whoever sends a request chooses the values.

const QUOTE = 0x22;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;
const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;

/** Reads the host's JSON, which is valid and compact, from front to back. */
export class Reader {
  /** The name of the member that nextMember found. */
  key: string = "";
  private position: i32 = 0;

  constructor(private text: string) {}

  /** Steps to the next member's value. At the object's end, steps out of it and returns false. */
  nextMember(): bool {
    const mark = this.take(); // "{", "," or "}"
    if (mark == CLOSE_BRACE) return false;
    if (mark == OPEN_BRACE && this.peek() == CLOSE_BRACE) return this.nextMember();
    this.key = this.string();
    this.position++; // ":"
    return true;
  }

  string(): string {
    const parts = new Array<string>();
    let start = ++this.position;
    for (let code = this.take(); code != QUOTE; code = this.take()) {
      if (code != BACKSLASH) continue;
      parts.push(this.text.substring(start, this.position - 1));
      parts.push(String.fromCharCode(this.escaped()));
      start = this.position;
    }
    parts.push(this.text.substring(start, this.position - 1));
    return parts.join("");
  }

  stringOrNull(): string | null {
    if (this.peek() == QUOTE) return this.string();
    this.skip();
    return null;
  }

  integer(): i32 {
    const start = this.position;
    this.skip();
    return i32.parse(this.text.substring(start, this.position));
  }

  /** Adds the members of an object of strings to a map. */
  pairs(target: Map<string, string>): void {
    while (this.nextMember()) target.set(this.key, this.string());
  }

  /** Steps over a member's value, whatever it is. */
  skip(): void {
    let depth = 0;
    for (let code = this.peek(); depth > 0 || (code != COMMA && code != CLOSE_BRACE); code = this.peek()) {
      if (code == QUOTE) {
        this.string();
        continue;
      }
      if (code == OPEN_BRACE || code == OPEN_BRACKET) depth++;
      if (code == CLOSE_BRACE || code == CLOSE_BRACKET) depth--;
      this.position++;
    }
  }

  private escaped(): i32 {
    const letter = String.fromCharCode(this.take());
    if (letter == "u") {
      this.position += 4;
      return i32.parse(this.text.substring(this.position - 4, this.position), 16);
    }
    const control = "bfnrt".indexOf(letter);
    return control < 0 ? letter.charCodeAt(0) : "\b\f\n\r\t".charCodeAt(control);
  }

  private peek(): i32 {
    assert(this.position < this.text.length, "the host's JSON ends early");
    return this.text.charCodeAt(this.position);
  }

  private take(): i32 {
    const code = this.peek();
    this.position++;
    return code;
  }
}

/** Returns text as a JSON string. */
export function quote(text: string): string {
  const parts = ['"'];
  let start = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= 0x20 && code != QUOTE && code != BACKSLASH) continue;
    parts.push(text.substring(start, i));
    parts.push("\\u" + code.toString(16).padStart(4, "0"));
    start = i + 1;
  }
  return parts.join("") + text.substring(start) + '"';
}

/** Returns a map as a JSON object. */
export function quotePairs(pairs: Map<string, string>): string {
  const members = pairs.keys();
  for (let i = 0; i < members.length; i++) members[i] = quote(members[i]) + ":" + quote(pairs.get(members[i]));
  return "{" + members.join(",") + "}";
}
