import * as read from "../../lib/runtime/read.ts";
import { MAX_ORDER, MAX_SAMPLES } from "../settings.ts";
import { field, orNull, positive, Slice } from "../slice.ts";

const order = orNull(read.whole(0, MAX_ORDER));

/** The user's data. `samples.ts` keeps them, and the Data view hands them to the workers. */
export interface AttachedSample {
  name: string;
  values: Float64Array;
}

/** The settings that cross-validation chooses while they are `null`. */
export const AUTOMATIC_FITS = { hermiteOrder: null, laguerreOrder: null, theta: null };

export type FitSettings = Record<keyof typeof AUTOMATIC_FITS, number | null>;

/** A setting that is `null` is chosen from the data. */
export const data = new Slice("data", {
  /** The name of the user's data. Without one, the sum is drawn from. */
  source: field(orNull(read.text), null),
  /** Tells the data from others of the same name. Links of versions 1 and 2 have none. */
  digest: field(orNull(read.text), null),
  draws: field(read.whole(10, MAX_SAMPLES), 20_000),
  hermiteOrder: field(order, null),
  laguerreOrder: field(order, null),
  theta: field(orNull(positive), null),
  nonNegative: field(read.flag, true),
  logarithmic: field(orNull(read.flag), null),
});
