// What a user's program does, in Node, in a page and in a worker.

import { init, LognormalSum, readSample } from "lnsum";

export async function use() {
  await init();
  const sum = new LognormalSum({ n: 4, mu: 0, sigma: 1, rho: 0.1 });
  const file = new TextEncoder().encode("amount\n1.5\n2.5\n4\n");
  return {
    pdf: sum.pdf(3).value,
    l2Error: sum.approximate({ method: "fenton-wilkinson" }).l2Error(),
    sample: [...readSample(file, { column: "amount" }).values],
  };
}
