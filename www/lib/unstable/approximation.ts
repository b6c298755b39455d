import { type Approximation, type FitQuantity, handleOfFit } from "../approximation.ts";

/** A fit's values for a plot: NaN where it has none, and the reason for the first such gap. */
export function curve(
  fit: Approximation,
  quantity: FitQuantity,
  points: ArrayLike<number>,
): { values: Float64Array; reason: string | undefined } {
  const values = Float64Array.from(points);
  const error: Error | undefined = handleOfFit(fit).use((raw) => raw.evaluate(quantity, values));
  return { values, reason: error?.message };
}
