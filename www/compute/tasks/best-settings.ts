// The references and the tilt with the least error, for the model and the kind of coefficients on the page.

import type { FitParameters } from "../../lib/approximation.ts";
import type { HermiteMethod, LaguerreMethod } from "../../lib/method.ts";
import { hermiteMethod, laguerreMethod } from "../../state/methods.ts";
import type { Settings } from "../../state/settings.ts";
import type { Context, Steps } from "../context.ts";
import { densitySum } from "../plotting-sum.ts";

export interface Tuning {
  current: Settings;
  /** Set to keep the orders, and θ if it is pinned. Otherwise they are searched too. */
  keepsOrders: boolean;
}

export default function* bestSettings(
  { current, keepsOrders }: Tuning,
  context: Context,
): Steps<Partial<Settings>> {
  const [sum, samples] = [densitySum(context), context.samples];
  const free: Settings = {
    ...current,
    automatic: "best",
    hermiteReference: null,
    laguerreReference: null,
    theta: keepsOrders ? current.theta : null,
  };
  const tune = (method: HermiteMethod | LaguerreMethod): FitParameters =>
    keepsOrders
      ? sum.approximate(method).parameters
      : sum.bestSettings({ ...method, order: undefined }, "body");
  const hermite = tune(hermiteMethod(free, samples));
  yield 0.2;
  const laguerre = tune(laguerreMethod(free, samples));
  return {
    hermiteOrder: hermite.order,
    hermiteReference: hermite.reference as Settings["hermiteReference"],
    laguerreOrder: laguerre.order,
    laguerreReference: laguerre.reference as Settings["laguerreReference"],
    theta: laguerre.theta,
    tuned: true,
  };
}
