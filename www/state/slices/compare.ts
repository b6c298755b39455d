import * as read from "../../lib/runtime/read.ts";
import { field, Slice } from "../slice.ts";

export const compare = new Slice("compare", {
  /** Whether the error plot shows |error| on a logarithmic scale. */
  logError: field(read.flag, false),
});
