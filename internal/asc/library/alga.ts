// HTTP handlers for the alga ABI. A Function re-exports the two entry points
// and gives its handler to serve:
//
//   import { Request, Response, serve } from "davit/alga";
//   export { alloc, handler } from "davit/alga";
//   serve((request: Request): Response => Response.text("Hello from " + request.path));

import { JSON } from "json-as";
import { decodeBase64, encodeBase64 } from "./base64";
import { Reader, quote, quotePairs } from "./wire";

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

  /** Returns the body as UTF-8 text. */
  text(): string {
    return String.UTF8.decode(this.body);
  }

  /** Parses the body into a class marked with `@json`. */
  json<T>(): T {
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

  /** Returns a response with a body of any type. */
  static bytes(body: ArrayBuffer, contentType: string, status: i32 = 200): Response {
    const response = new Response(status);
    response.headers.set("content-type", contentType);
    response.body = body;
    return response;
  }

  /** Returns a plain-text response. */
  static text(body: string, status: i32 = 200): Response {
    return Response.bytes(String.UTF8.encode(body), "text/plain; charset=utf-8", status);
  }

  /** Returns a JSON response. */
  static json<T>(value: T, status: i32 = 200): Response {
    return Response.bytes(String.UTF8.encode(JSON.stringify<T>(value)), "application/json", status);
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
  let members = `"url":${quote(url)},"method":${quote(method)}`;
  if (headers) members += `,"headers":${quotePairs(headers)}`;
  if (body) members += `,"body_b64":"${encodeBase64(body)}"`;
  const encoded = String.UTF8.encode(`{${members}}`);
  const out = memory.data(8, 4);
  if (hostFetch(encoded, encoded.byteLength, out) != 0) return null;

  const reader = readBuffer(load<u32>(out), load<u32>(out, 4));
  const response = new Response();
  while (reader.nextMember()) {
    if (reader.key == "status") response.status = reader.integer();
    else readMessageMember(reader, response);
  }
  return response;
}

/** Writes to the Function's logs, as console does. */
export namespace log {
  export function info(message: string): void {
    const text = String.UTF8.encode(message);
    hostLogInfo(text, text.byteLength);
  }

  export function error(message: string): void {
    const text = String.UTF8.encode(message);
    hostLogError(text, text.byteLength);
  }
}

/** An entry point for Davit; re-export it. */
export function alloc(size: i32): usize {
  return heap.alloc(size);
}

/** An entry point for Davit; re-export it. */
export function handler(pointer: usize, length: i32, out: usize): i32 {
  const reader = readBuffer(pointer, length);
  const request = new Request();
  while (reader.nextMember()) {
    if (reader.key == "context") readContext(reader, request);
    else if (reader.key == "http") readHTTP(reader, request);
    else reader.skip();
  }

  const response = served(request);
  const headers = quotePairs(response.headers);
  const body = encodeBase64(response.body);
  // Nothing allocates after this, so the collector cannot take the buffer.
  const encoded = String.UTF8.encode(`{"status":${response.status},"headers":${headers},"body_b64":"${body}"}`);
  store<u32>(out, changetype<u32>(encoded));
  store<u32>(out, encoded.byteLength, 4);
  return 0;
}

let served = (_request: Request): Response => {
  throw new Error("no handler is set; call serve(...) at the top level");
};

/** Takes over a buffer that the host got from alloc. */
function readBuffer(pointer: usize, length: i32): Reader {
  const text = String.UTF8.decodeUnsafe(pointer, length);
  heap.free(pointer);
  return new Reader(text);
}

function readContext(reader: Reader, request: Request): void {
  while (reader.nextMember()) {
    if (reader.key == "request_id") request.requestId = reader.stringOrNull();
    else if (reader.key == "tenant_id") request.tenantId = reader.string();
    else if (reader.key == "extension_id") request.extensionId = reader.string();
    else if (reader.key == "version_id") request.versionId = reader.stringOrNull();
    else reader.skip();
  }
}

function readHTTP(reader: Reader, request: Request): void {
  while (reader.nextMember()) {
    if (reader.key == "method") request.method = reader.string();
    else if (reader.key == "path") request.path = reader.string();
    else if (reader.key == "query") reader.pairs(request.query);
    else readMessageMember(reader, request);
  }
}

function readMessageMember(reader: Reader, message: Message): void {
  if (reader.key == "headers") {
    reader.pairs(message.headers);
  } else if (reader.key == "body_b64") {
    const body = reader.stringOrNull();
    if (body) message.body = decodeBase64(body);
  } else {
    reader.skip();
  }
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
