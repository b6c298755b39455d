import type { Context } from "../../../compute/context.ts";
import { isRefusal, reasonFor, requireRandom } from "../../../compute/curves.ts";
import { plottingSum } from "../../../compute/plotting-sum.ts";
import type { InputError } from "../../../lib/index.ts";
import type { LognormalSum } from "../../../lib/sum.ts";
import { type RareEvent, rareEvent } from "../../../lib/unstable/rare-event.ts";
import { termCount } from "../../../state/model.ts";
import { settings } from "../../../state/settings.ts";
import { MAX_DRAWS, MAX_RARITY, tails } from "../../../state/slices/tails.ts";
import type { State } from "../../../state/state.ts";
import { roundedWithin } from "../rounding.ts";

/** The event that the sum is at most `threshold`, and the two simulations of it. */
export interface Simulation extends RareEvent {
  threshold: number;
  exact: number;
}

/** The threshold of each rarity, from which a dragged threshold gets its own. */
export type Rarities = { rarity: number; threshold: number }[];

export type Draws = { simulation: Simulation; rarities?: Rarities } | { refusal: string };

/** The terms that one pile may draw, so that a pass keeps up with a drag, or ends within a second. */
const WORK = { quick: 5e4, fine: 5e6 };
const FEWEST_DRAWS = 10;
const LISTED_RARITIES = [1, 2, 3, 4, 6, 9, MAX_RARITY];

const TOO_STRONG =
  "This model cannot be tilted so far into its tail. Lower the rarity, or the tilt θ.";

function eventOf(sum: LognormalSum, rarity: number): Pick<Simulation, "threshold" | "exact"> {
  const [least, x, median] = sum.quantile([0, 10 ** -rarity, 0.5]).value;
  // It is rounded more finely than a table's rows, so that a dragged threshold stays under the pointer.
  const threshold = roundedWithin(x, Math.min(x - least, median - x) / 5);
  return { threshold, exact: sum.cdf(threshold).value };
}

function raritiesOf(sum: LognormalSum): Rarities {
  return LISTED_RARITIES.flatMap((rarity) => {
    try {
      return [{ rarity, threshold: sum.quantile(10 ** -rarity).value }];
    } catch (error) {
      if (isRefusal(error)) return [];
      throw error;
    }
  });
}

export function simulateDraws(state: State, context: Context): Draws {
  const sum = plottingSum(context);
  requireRandom(sum);
  const { rarity, theta } = tails.get(state);
  const affordable = (context.quick ? WORK.quick : WORK.fine) / termCount(state.model);
  const options = {
    theta: theta ?? undefined,
    count: Math.max(FEWEST_DRAWS, Math.min(MAX_DRAWS, Math.floor(affordable))),
    seed: settings.get(state).seed,
  };
  try {
    const event = context.memo("tails.event", rarity, () => eventOf(sum, rarity));
    const piles = context.memo("tails.piles", [rarity, options], () =>
      rareEvent(sum, event.threshold, options),
    );
    return {
      simulation: { ...event, ...piles },
      rarities: context.quick
        ? undefined
        : context.memo("tails.rarities", null, () => raritiesOf(sum)),
    };
  } catch (error) {
    if (isRefusal(error)) return { refusal: reasonFor(error) };
    if ((error as Partial<InputError>).field === "theta") return { refusal: TOO_STRONG };
    throw error;
  }
}
