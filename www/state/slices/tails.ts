import * as read from "../../lib/runtime/read.ts";
import { between, field, finite, Slice } from "../slice.ts";

export const MAX_DEPTH = 300;
const MAX_ROWS = 20;

export const tails = new Slice("tails", {
  /** The plots reach a tail probability of ten to minus this. */
  depth: field(between(1, MAX_DEPTH), 30),
  quantity: field(read.choice(["probability", "density"]), "probability"),
  estimator: field(read.choice(["automatic", "tilting", "simulated-laplace"]), "automatic"),
  /** The values of the sum in the table. With none, they are spread down the left tail. */
  rows: field(read.list(finite, MAX_ROWS), []),
});

export type TailSettings = typeof tails.initial;
