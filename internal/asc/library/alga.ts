// HTTP handlers for the alga ABI. A Function re-exports the two entry points
// and gives its handler to serve:
//
//   import { Request, Response, serve } from "davit/alga";
//   export { alloc, handler } from "davit/alga";
//   serve((request: Request): Response => Response.text("Hello from " + request.path));

import { JSON } from "json-as";
import { decodeBase64, encodeBase64 } from "./base64";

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
  const outbound = new WireFetch();
  outbound.url = url;
  outbound.method = method;
  if (headers) outbound.headers = headers;
  if (body) outbound.body_b64 = encodeBase64(body);
  const encoded = String.UTF8.encode(JSON.stringify(outbound));
  const out = memory.data(8, 4);
  if (hostFetch(encoded, encoded.byteLength, out) != 0) return null;

  const reply = JSON.parse<WireResponse>(takeText(load<u32>(out), load<u32>(out, 4)));
  const response = new Response(reply.status);
  response.headers = reply.headers;
  response.body = decodeBase64(reply.body_b64);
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
  const inbound = JSON.parse<WireRequest>(takeText(pointer, length));
  const request = new Request();
  request.method = inbound.http.method;
  request.path = inbound.http.path;
  request.query = inbound.http.query;
  request.headers = inbound.http.headers;
  const body = inbound.http.body_b64;
  if (body) request.body = decodeBase64(body);
  request.requestId = inbound.context.request_id;
  request.tenantId = inbound.context.tenant_id;
  request.extensionId = inbound.context.extension_id;
  request.versionId = inbound.context.version_id;

  const response = served(request);
  const outbound = new WireResponse();
  outbound.status = response.status;
  outbound.headers = response.headers;
  outbound.body_b64 = encodeBase64(response.body);
  // Nothing allocates from here on, so the collector cannot take the buffer.
  const encoded = String.UTF8.encode(JSON.stringify(outbound));
  store<u32>(out, changetype<u32>(encoded));
  store<u32>(out, encoded.byteLength, 4);
  return 0;
}

let served = (_request: Request): Response => {
  throw new Error("no handler is set; call serve(...) at the top level");
};

/** Decodes and frees a buffer that the host got from alloc. */
function takeText(pointer: usize, length: i32): string {
  const text = String.UTF8.decodeUnsafe(pointer, length);
  heap.free(pointer);
  return text;
}

@external("alga", "http_fetch")
declare function hostFetch(request: ArrayBuffer, length: i32, out: usize): i32;

@external("alga", "log_info")
declare function hostLogInfo(text: ArrayBuffer, length: i32): void;

@external("alga", "log_error")
declare function hostLogError(text: ArrayBuffer, length: i32): void;

@json
class WireContext {
  request_id: string | null = null;
  tenant_id: string = "";
  extension_id: string = "";
  version_id: string | null = null;
}

@json
class WireHTTP {
  method: string = "";
  path: string = "";
  query: Map<string, string> = new Map<string, string>();
  headers: Map<string, string> = new Map<string, string>();
  body_b64: string | null = null;
}

@json
class WireRequest {
  context: WireContext = new WireContext();
  http: WireHTTP = new WireHTTP();
}

@json
class WireResponse {
  status: i32 = 0;
  headers: Map<string, string> = new Map<string, string>();
  body_b64: string = "";
}

@json
class WireFetch {
  url: string = "";
  method: string = "";
  headers: Map<string, string> = new Map<string, string>();
  body_b64: string | null = null;
}
