// The modules for HTML, URLs and MIME messages.

declare module "mechanics:html" {
  /** Escapes `&`, `<` and `>`, for the text between tags. */
  export function escapeText(text: string): string;
  /** Escapes `&`, `<`, `>` and both quotes, for an attribute's value in quotes. */
  export function escapeAttribute(text: string): string;
  /** Replaces character references as a browser does between tags. */
  export function unescapeText(html: string): string;
  /** Replaces character references as a browser does in an attribute, where `&copy=1` stays as it is. */
  export function unescapeAttribute(html: string): string;
}

declare module "mechanics:url" {
  const SearchParams: typeof URLSearchParams;
  type SearchParams = URLSearchParams;
  export { SearchParams as URLSearchParams };
  export default URL;
}

declare module "mechanics:mime" {
  export type Encoding = "7bit" | "8bit" | "binary" | "quoted-printable" | "base64";

  /** A message, or a part of one. It has a body or parts, not both. */
  export interface Message {
    /** Plain text without line breaks. An array repeats the header. */
    headers?: Record<string, string | readonly string[] | undefined>;
    body?: string | ArrayBuffer | ArrayBufferView;
    parts?: readonly Message[];
    /** By default 7bit for ASCII text, quoted-printable for other text, and base64 for the rest. */
    encoding?: Encoding;
  }

  export interface ParsedMessage {
    /** Decoded values, under the names as they were written. A repeated header has an array. */
    headers: Record<string, string | string[]>;
    /** A string with LF line breaks for a `text/*` type, and otherwise bytes. A multipart has none. */
    body?: string | Uint8Array;
    parts?: ParsedMessage[];
  }

  /** Writes a message with CRLF line breaks. Throws a TypeError if it is malformed. */
  export function compose(message: Message): string;
  /** Reads a message. Throws a TypeError if it is malformed. */
  export function parse(message: string | ArrayBuffer | ArrayBufferView): ParsedMessage;
}
