import { Request, Response, serve } from "davit/alga";
export { alloc, handler } from "davit/alga";

const links = new Map<string, string>();
links.set("/docs", "/manual/latest/");
links.set("/sale", "/products?discounted=true");

function redirect(target: string): Response {
  const response = new Response(302);
  response.headers.set("location", target);
  return response;
}

serve((request: Request): Response => {
  if (request.method != "GET") {
    const refusal = Response.text("only GET is allowed\n", 405);
    refusal.headers.set("allow", "GET");
    return refusal;
  }
  if (links.has(request.path)) return redirect(links.get(request.path));
  return Response.text("no such link\n", 404);
});
