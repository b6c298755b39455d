// The slices that all views share.

import * as read from "../lib/runtime/read.ts";
import { exactly, field, finite, orNull, positive, Slice } from "./slice.ts";

export const MAX_ORDER = 200;
export const MIN_SAMPLES = 100;
export const MAX_SAMPLES = 1_000_000;

const order = read.whole(0, MAX_ORDER);

/**
 * The estimators' settings. `null` leaves the choice to the engine. The first orders are low enough
 * for both expansions to be seen to miss.
 */
export const settings = new Slice("settings", {
  hermiteOrder: field(order, 1, { inVersion2: 12 }),
  hermiteReference: field(orNull(exactly({ mu: finite, sigma: positive })), null),
  laguerreOrder: field(order, 3, { inVersion2: 18 }),
  laguerreReference: field(orNull(exactly({ shape: positive, scale: positive })), null),
  theta: field(orNull(positive), null),
  /** How the engine chooses: once for all orders, anew for each order, or by the paper's rule. */
  automatic: field(read.choice(["all-orders", "best", "paper"]), "all-orders", {
    inVersion2: "best",
  }),
  /** Set while the references are those that a button tuned, for the model on the page alone. */
  tuned: field(read.flag, false),
  coefficients: field(read.choice(["exact", "simulated"]), "exact"),
  /** How simulated Laguerre coefficients are found. */
  laguerreRoute: field(read.choice(["tilted-sampling", "monte-carlo", "moments"]), "monte-carlo"),
  nonNegative: field(read.flag, false),
  samples: field(read.whole(MIN_SAMPLES, MAX_SAMPLES), 100_000),
  seed: field(read.whole(0, 2 ** 32 - 1), 1),
});

export type Settings = typeof settings.initial;

/**
 * What is shown alone. `parts` are the ids of figures, tables or other elements of the view's stage.
 * `sliders` are the names or keys of controls; `null` keeps them all.
 */
const readFocus = exactly({
  parts: read.list(read.text, 20),
  sliders: orNull(read.list(read.text, 50)),
});

export type Focus = ReturnType<typeof readFocus>;

/** How the page is shown. Nothing here changes a result. */
export const display = new Slice("display", {
  /** The preset whose model is still on the page. */
  preset: field(orNull(read.text), null),
  termByTerm: field(read.flag, false),
  /** `packed` holds a lesson that is not built in: see lessons/packed.ts. */
  lesson: field(
    orNull(
      read.record({ id: read.text, step: read.whole(1, 99), packed: read.text }, ["id", "step"]),
    ),
    null,
  ),
  presentation: field(read.flag, false),
  embed: field(read.flag, false),
  /** It counts in a lesson, in presentation mode and in an embedded page. */
  focus: field(orNull(readFocus), null),
});

export const figures = new Slice("figures", {
  /** Curves that were switched off in a legend, as "group.pen". */
  hidden: field(read.list(read.text, 500), []),
  zoom: field(read.list(exactly({ axis: read.text, from: finite, to: finite }), 100), []),
});
