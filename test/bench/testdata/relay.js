import endpoint from "mechanics:endpoint";

export default async (input) => (await endpoint("up", { body: input })).body;
