import * as read from "../../lib/runtime/read.ts";
import { MAX_ORDER } from "../settings.ts";
import { field, Slice } from "../slice.ts";

export const convergence = new Slice("convergence", {
  /** The plots reach this order, or an expansion's own if that is higher. */
  highest: field(read.whole(4, MAX_ORDER), 60),
});
