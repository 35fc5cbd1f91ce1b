// HTTP handlers for the alga ABI. A Function re-exports the two entry points
// and gives its handler to serve:
//
//   import { Request, Response, serve } from "davit/alga";
//   export { alloc, handler } from "davit/alga";
//   serve((request: Request): Response => Response.text("Hello from " + request.path));

import { JSON } from "json-as";
import { decodeBase64, encodeBase64 } from "./base64";
import { decodeText, encodeText, isUTF8 } from "./text";
import { WireCall, WireFetch, WireMessage, WireReply, WireResponse } from "./wire";

/** What requests and responses share. */
export class Message {
  /** Names are in lower case in what Davit hands to the guest. */
  headers: Map<string, string> = new Map<string, string>();
  body: ArrayBuffer = new ArrayBuffer(0);

  /** Returns a header's value, or null if it is absent. */
  header(name: string): string | null {
    const key = name.toLowerCase();
    return this.headers.has(key) ? this.headers.get(key) : null;
  }

  /** Returns the body as UTF-8 text, with U+FFFD for bytes that are not, and without a byte-order mark. */
  text(): string {
    return decodeText(this.body);
  }

  /** Parses the body into a class marked with `@json`. */
  json<T>(): T {
    if (!isUTF8(this.body)) throw new Error("the body is not UTF-8, as JSON must be");
    return JSON.parse<T>(this.text());
  }
}

/** The request that a handler answers. */
export class Request extends Message {
  method: string = "";
  path: string = "";
  query: Map<string, string> = new Map<string, string>();
  requestId: string | null = null;
  tenantId: string = "";
  extensionId: string = "";
  versionId: string | null = null;
}

/** A handler's answer, or the answer to fetch. */
export class Response extends Message {
  constructor(public status: i32 = 200) {
    super();
  }

  /** Returns the Set-Cookie headers of what fetch returned one by one. In headers, commas join them. */
  getSetCookie(): string[] {
    return [];
  }

  /** Returns a response with a body of any type. */
  static bytes(body: ArrayBuffer, contentType: string, status: i32 = 200): Response {
    const response = new Response(status);
    response.headers.set("content-type", contentType);
    response.body = body;
    return response;
  }

  /** Returns a plain-text response. */
  static text(body: string, status: i32 = 200): Response {
    return Response.bytes(encodeText(body), "text/plain; charset=utf-8", status);
  }

  /** Returns a JSON response. */
  static json<T>(value: T, status: i32 = 200): Response {
    return Response.bytes(encodeText(JSON.stringify<T>(value)), "application/json", status);
  }
}

class Reply extends Response {
  constructor(status: i32, private cookies: string[]) {
    super(status);
  }

  getSetCookie(): string[] {
    return this.cookies.slice();
  }
}

/** Sets the function that answers requests. Call it once, at the top level. */
export function serve(answer: (request: Request) => Response): void {
  served = answer;
}

/**
 * Makes an HTTP request. Any status is a response. A failed exchange returns
 * null and logs its cause; a host that is not allowed ends the call.
 */
export function fetch(
  url: string,
  method: string = "GET",
  headers: Map<string, string> | null = null,
  body: ArrayBuffer | null = null,
): Response | null {
  const encoded = encodeText(JSON.stringify<WireFetch>({ url, method, headers, body: body ? encodeBase64(body) : null }));
  const out = memory.data(8, 4);
  if (hostFetch(encoded, encoded.byteLength, out) != 0) return null;

  const wire = receive<WireReply>(load<u32>(out), load<u32>(out, 4));
  const response = new Reply(wire.status, wire.cookies);
  fillMessage(response, wire);
  return response;
}

/** Writes to the Function's logs, as console does. */
export namespace log {
  export function info(message: string): void {
    const text = encodeText(message);
    hostLogInfo(text, text.byteLength);
  }

  export function error(message: string): void {
    const text = encodeText(message);
    hostLogError(text, text.byteLength);
  }
}

/** An entry point for Davit; re-export it. */
export function alloc(size: i32): usize {
  return heap.alloc(size);
}

/** An entry point for Davit; re-export it. */
export function handler(pointer: usize, length: i32, out: usize): i32 {
  const wire = receive<WireCall>(pointer, length);
  const request = new Request();
  request.requestId = wire.context.requestId;
  request.tenantId = wire.context.tenantId;
  request.extensionId = wire.context.extensionId;
  request.versionId = wire.context.versionId;
  request.method = wire.http.method;
  request.path = wire.http.path;
  request.query = wire.http.query;
  fillMessage(request, wire.http);

  const response = served(request);
  const answer: WireResponse = { status: response.status, headers: response.headers, body: encodeBase64(response.body) };
  // Nothing allocates after this, so the collector cannot take the buffer.
  const encoded = encodeText(JSON.stringify<WireResponse>(answer));
  store<u32>(out, changetype<u32>(encoded));
  store<u32>(out, encoded.byteLength, 4);
  return 0;
}

let served = (_request: Request): Response => {
  throw new Error("no handler is set; call serve(...) at the top level");
};

/** Takes over a buffer that the host got from alloc. */
function receive<T>(pointer: usize, length: i32): T {
  const text = String.UTF8.decodeUnsafe(pointer, length);
  heap.free(pointer);
  return JSON.parse<T>(text);
}

function fillMessage(message: Message, wire: WireMessage): void {
  const headers = wire.headers;
  const body = wire.body;
  if (headers) message.headers = headers;
  if (body) message.body = decodeBase64(body);
}

// @ts-expect-error: AssemblyScript allows a decorator here.
@external("alga", "http_fetch")
declare function hostFetch(request: ArrayBuffer, length: i32, out: usize): i32;

// @ts-expect-error: AssemblyScript allows a decorator here.
@external("alga", "log_info")
declare function hostLogInfo(text: ArrayBuffer, length: i32): void;

// @ts-expect-error: AssemblyScript allows a decorator here.
@external("alga", "log_error")
declare function hostLogError(text: ArrayBuffer, length: i32): void;
