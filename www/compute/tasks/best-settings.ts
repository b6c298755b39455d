// The K and θ with the least L² error over the body, for the model and the kind of coefficients on the page.

import type { HermiteMethod, LaguerreMethod } from "../../lib/method.ts";
import { hermiteMethod, laguerreMethod } from "../../state/methods.ts";
import type { Settings } from "../../state/settings.ts";
import type { Context, Steps } from "../context.ts";
import { densitySum } from "../plotting-sum.ts";

export default function* bestSettings(
  current: Settings,
  context: Context,
): Steps<Partial<Settings>> {
  const [sum, samples] = [densitySum(context), context.samples];
  const hermite = sum.bestSettings(
    {
      ...hermiteMethod(current, samples),
      order: undefined,
    },
    "body",
  ) as HermiteMethod;
  yield 0.2;
  const free = { order: undefined, theta: undefined, reference: undefined };
  const laguerre = sum.bestSettings(
    {
      ...laguerreMethod(current, samples),
      ...free,
    },
    "body",
  ) as LaguerreMethod;
  return {
    hermiteOrder: hermite.order,
    laguerreOrder: laguerre.order,
    theta: laguerre.theta,
    laguerreReference: null,
  };
}
