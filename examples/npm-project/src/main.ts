import { addBusinessDays, format, parseISO } from "date-fns";
import { parseOrder } from "./order";

export default function promiseDelivery(input: unknown): { to: string; arrives: string } {
  const order = parseOrder(input);
  const day = addBusinessDays(parseISO(order.placedOn), order.express ? 1 : 3);
  return { to: order.email, arrives: format(day, "EEEE d MMMM") };
}
