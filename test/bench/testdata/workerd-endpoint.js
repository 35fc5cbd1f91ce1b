export default async (_name, { body }) => {
  const headers = { "content-type": "application/json" };
  const response = await fetch(UPSTREAM, { method: "POST", headers, body: JSON.stringify(body) });
  return { body: await response.json(), status: response.status, ok: response.ok };
};
