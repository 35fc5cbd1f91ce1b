// The modules that Davit gives to JavaScript and TypeScript Functions.

declare module "mechanics:endpoint" {
  export interface EndpointOptions {
    /** Values for the placeholders of the URL template. */
    urlParams?: Record<string, string | undefined>;
    /** Values for the slotted queries, by slot. */
    queries?: Record<string, string | undefined>;
    /** Headers that the endpoint lists as overridable. */
    headers?: Record<string, string | undefined>;
    /** A JSON value, a string or bytes, as the endpoint's request body type says. Only for POST, PUT and PATCH. */
    body?: unknown;
  }

  export type ResponseHeaders = Record<string, string> & {
    /** The values of Set-Cookie one by one, if the endpoint exposes that header. */
    getSetCookie(): string[];
  };

  /** What a call rejects with. It has these members if the upstream answered. */
  export interface EndpointError<Body = any> extends Error {
    /** As in a response, or the text of a body that did not parse; null when empty or unread. */
    body?: Body;
    headers?: ResponseHeaders;
    status?: number;
  }

  export interface EndpointResponse<Body = any> {
    /**
     * Parsed JSON, a string or a Uint8Array, as the endpoint's response body type says; null when empty.
     * With a status outside 200-299, a body that is not JSON is its text.
     */
    body: Body;
    /** The headers that the endpoint exposes, by lower-case name. */
    headers: ResponseHeaders;
    status: number;
    /** Whether the status is 200-299. */
    ok: boolean;
  }

  /** Makes the HTTP call that is configured under name. */
  export default function endpoint<Body = any>(name: string, options?: EndpointOptions): Promise<EndpointResponse<Body>>;
}

declare module "mechanics:form-urlencoded" {
  /** Encodes the keys in lexical order. */
  export function encode(record: Record<string, string | undefined>): string;
  /** Skips a leading "?". Of repeated keys, the last wins. */
  export function decode(params: string): Record<string, string>;
}

declare module "mechanics:base64" {
  export type Variant = "base64" | "base64url";
  /** base64, the default, is padded; base64url is not. */
  export function encode(bytes: ArrayBuffer | ArrayBufferView, variant?: Variant): string;
  /** Accepts padded and unpadded text. */
  export function decode(encoded: string, variant?: Variant): Uint8Array;
}

declare module "mechanics:base32" {
  export type Variant = "base32" | "base32hex";
  /** Gives padded upper case. */
  export function encode(bytes: ArrayBuffer | ArrayBufferView, variant?: Variant): string;
  /** Accepts either letter case, padded or not. */
  export function decode(encoded: string, variant?: Variant): Uint8Array;
}

declare module "mechanics:hex" {
  /** Gives lower case. */
  export function encode(bytes: ArrayBuffer | ArrayBufferView): string;
  /** Accepts either letter case. */
  export function decode(encoded: string): Uint8Array;
}

declare module "mechanics:rand" {
  /** Fills bytes from the system's secure random source. */
  export default function fillRandom(bytes: ArrayBuffer | ArrayBufferView): void;
}

declare module "mechanics:uuid" {
  export interface NameOptions {
    /** A UUID. */
    namespace: string;
    name: string;
  }

  /** Returns a lower-case, hyphenated UUID. The default variant is v4. */
  export default function uuid(variant?: "v4" | "v6" | "v7" | "nil" | "max"): string;
  /** Returns the UUID of a name. */
  export default function uuid(variant: "v3" | "v5", options: NameOptions): string;
}

declare module "mechanics:console" {
  export function debug(...values: unknown[]): void;
  export function trace(...values: unknown[]): void;
  export function log(...values: unknown[]): void;
  export function info(...values: unknown[]): void;
  export function warn(...values: unknown[]): void;
  export function error(...values: unknown[]): void;
  export default console;
}
