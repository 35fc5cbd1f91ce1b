import { Request, Response, fetch, serve } from "davit/alga";
export { alloc, handler } from "davit/alga";

serve((request: Request): Response => {
  const body = request.body.byteLength > 0 ? request.body : null;
  const reply = fetch(request.query.get("url"), request.method, null, body);
  return reply ? reply : Response.text("the exchange failed", 502);
});
