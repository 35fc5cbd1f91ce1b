export default ({ orders }) => {
  const totals = {};
  const paid = orders
    .filter((order) => order.status === "paid")
    .map(({ id, customer, lines }) => {
      const cents = lines.reduce((sum, line) => sum + line.quantity * line.cents, 0);
      totals[customer.country] = (totals[customer.country] ?? 0) + cents;
      return { id, email: customer.email.toLowerCase(), skus: lines.map((line) => line.sku).join(), cents };
    });
  return { totals, paid: paid.sort((a, b) => b.cents - a.cents) };
};
