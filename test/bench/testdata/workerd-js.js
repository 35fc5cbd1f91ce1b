import guest from "./guest.js";

export default { fetch: async (request) => Response.json(await guest(await request.json())) };
