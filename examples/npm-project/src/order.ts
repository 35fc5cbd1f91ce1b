import * as z from "zod";

const Order = z.object({
  email: z.email(),
  placedOn: z.iso.date(),
  express: z.boolean().default(false),
});

export type Order = z.infer<typeof Order>;

export function parseOrder(input: unknown): Order {
  const parsed = Order.safeParse(input);
  if (!parsed.success) throw new Error(z.prettifyError(parsed.error));
  return parsed.data;
}
