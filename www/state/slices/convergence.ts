import * as read from "../../lib/runtime/read.ts";
import { MAX_ORDER } from "../settings.ts";
import { exactly, field, finite, orNull, Slice } from "../slice.ts";

export const convergence = new Slice("convergence", {
  /** One expansion taken apart into its terms, or the errors of both at every order. */
  picture: field(read.choice(["terms", "errors"]), "terms", { inVersion2: "errors" }),
  /** The expansion that is taken apart. */
  family: field(read.choice(["hermite", "laguerre"]), "hermite"),
  /** A coefficient that the reader has moved off its true value. It counts while its degree is K. */
  moved: field(orNull(exactly({ degree: read.whole(0, MAX_ORDER), by: finite })), null),
  /** The plots of errors reach this order, or an expansion's own if that is higher. */
  highest: field(read.whole(4, MAX_ORDER), 60),
});
