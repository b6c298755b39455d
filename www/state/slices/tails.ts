import * as read from "../../lib/runtime/read.ts";
import { between, field, finite, orNull, Slice } from "../slice.ts";

export const MAX_DEPTH = 300;
export const MAX_RARITY = 12;
export const MAX_DRAWS = 600;
const MAX_ROWS = 20;

export const tails = new Slice("tails", {
  /** Plain and tilted draws of one rare event, or the tails by every method. */
  picture: field(read.choice(["draws", "curves"]), "draws", { inVersion2: "curves" }),
  /** The event of the draws has a probability of about ten to minus this. */
  rarity: field(between(1, MAX_RARITY), 6),
  /** Their tilt. `null` is the saddlepoint, which centres them on the threshold. */
  theta: field(orNull(between(0, Number.MAX_VALUE)), null),
  /** How many of them have arrived. */
  draws: field(read.whole(1, MAX_DRAWS), MAX_DRAWS),
  /** The curves reach a tail probability of ten to minus this. */
  depth: field(between(1, MAX_DEPTH), 30),
  quantity: field(read.choice(["probability", "density"]), "probability"),
  estimator: field(read.choice(["automatic", "tilting", "simulated-laplace"]), "automatic"),
  /** The values of the sum in the table. With none, they are spread down the left tail. */
  rows: field(read.list(finite, MAX_ROWS), []),
});

export type TailSettings = typeof tails.initial;
