import { Request, Response, log, serve } from "davit/alga";
export { alloc, handler } from "davit/alga";

function repeat(response: Response, prefix: string, pairs: Map<string, string>): void {
  const names = pairs.keys();
  for (let i = 0; i < names.length; i++) response.headers.set(prefix + names[i], pairs.get(names[i]));
}

serve((request: Request): Response => {
  log.info(request.method + " " + request.path);
  const response = Response.bytes(request.body, "application/octet-stream");
  response.headers.set("x-method", request.method);
  response.headers.set("x-path", request.path);
  response.headers.set("x-tenant", request.tenantId);
  repeat(response, "x-query-", request.query);
  repeat(response, "x-header-", request.headers);
  return response;
});
