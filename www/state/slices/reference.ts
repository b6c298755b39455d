import * as read from "../../lib/runtime/read.ts";
import { MAX_ORDER } from "../settings.ts";
import { between, exactly, field, orNull, Slice } from "../slice.ts";

const mu = between(-50, 50);
const sigma = between(0.05, 5);

/** The initial values are those of the paper's Figure 1.2. */
export const reference = new Slice("reference", {
  order: field(read.whole(0, MAX_ORDER), 10),
  /** What is expanded: one lognormal with this `mu` and `sigma`, or the page's sum. */
  target: field(read.choice(["lognormal", "sum"]), "lognormal"),
  mu: field(mu, 0),
  sigma: field(sigma, 1.5),
  /** `null` leaves the choice to the engine. */
  lognormal: field(orNull(exactly({ mu, sigma })), { mu: 0, sigma: 1.22 }),
  /** The size ε of Heyde's ripple. */
  epsilon: field(between(-1, 1), 0.5),
});
