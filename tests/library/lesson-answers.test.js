// The lessons' answers, held against the engine.

import assert from "node:assert/strict";
import { test } from "node:test";
import { LESSONS } from "../../www/lessons/index.ts";
import { stateAt } from "../../www/lessons/play.ts";
import { init, LognormalSum } from "../../www/lib/index.ts";
import { hermiteMethod, laguerreMethod } from "../../www/state/methods.ts";
import { settings } from "../../www/state/settings.ts";
import { convergence } from "../../www/state/slices/convergence.ts";
import { reference } from "../../www/state/slices/reference.ts";
import { tails } from "../../www/state/slices/tails.ts";
import { tilting } from "../../www/state/slices/tilting.ts";
import convergenceView from "../../www/views/convergence/compute.ts";
import tailsView from "../../www/views/tails/compute.ts";
import { computed, weightedError } from "../support/computed.js";

await init();

/** A measure of the state at a lesson's question, and at its answer. */
function beforeAndAfter(id, measure) {
  const lesson = LESSONS.find((each) => each.id === id);
  const last = lesson.steps.length;
  return [last - 1, last]
    .map((step) => stateAt(lesson, step))
    .map((state) => measure(new LognormalSum(state.model), state));
}

function hermiteError(sum, state, changes) {
  const chosen = { ...settings.get(state), ...changes };
  return sum.approximate(hermiteMethod(chosen, chosen.samples)).l2Error();
}

test("Fenton–Wilkinson's error vanishes at ρ = 1", () => {
  const [before, after] = beforeAndAfter("hard-sum", (sum) =>
    sum.approximate({ method: "fenton-wilkinson" }).l2Error(),
  );
  assert.ok(before > 0.01 && after < 1e-10);
});

test("a higher K helps a wide reference, and harms a narrow one", () => {
  const errors = (sum, state) =>
    [4, 10, 20].map((hermiteOrder) => hermiteError(sum, state, { hermiteOrder }));
  const [wide, narrow] = beforeAndAfter("polynomials", errors);
  assert.ok(wide[1] < wide[0] && wide[2] < 0.1 * wide[1], `${wide}`);
  assert.ok(narrow[1] > narrow[0] && narrow[2] > 10 * narrow[1], `${narrow}`);
});

test("forty moments close next to none of the gap that three leave", () => {
  const [three, forty] = beforeAndAfter("wrong-limit", (_, state) => {
    const { order, mu, sigma, lognormal } = reference.get(state);
    const target = new LognormalSum({ n: 1, mu, sigma });
    return target
      .approximate({ method: "lognormal-expansion", order, reference: lognormal })
      .l2Error();
  });
  assert.ok(Math.abs(forty / three - 1) < 0.01);
});

test("ten times the tilt moves the mean from 0.23 to 0.05", () => {
  const means = beforeAndAfter("tilt", (sum, state) => {
    const [mass, first] = [0, 1].map(
      (power) => sum.logLaplace(tilting.get(state).theta, { power }).value,
    );
    return Math.exp(first - mass).toFixed(2);
  });
  assert.deepEqual(means, ["0.23", "0.05"]);
});

test("a tilt of 3 loses the right tail that a tilt of 0.6 fits", () => {
  const [weak, strong] = beforeAndAfter("untilt", (sum, state) => {
    const fit = sum.approximate(laguerreMethod(settings.get(state), 0));
    return [4, 10].map((x) => Math.abs(fit.pdf(x) / sum.pdf(x).value - 1));
  });
  assert.ok(weak[0] < 0.05 && weak[1] < 0.1, `${weak}`);
  assert.ok(strong[0] < 0.05 && strong[1] > 0.9, `${strong}`);
});

test("a hundred times the samples gain about tenfold, in the curve that is plotted", () => {
  const [few, many] = beforeAndAfter("noise", (_, state) => {
    const { errors } = computed(convergenceView, state).errors.traces.hermite.simulated;
    return errors[settings.get(state).hermiteOrder];
  });
  assert.ok(few / many > 8 && few / many < 12.5, `${few / many}`);
});

test("twice the change of a coefficient, the other way, adds 0.01 in place of 0.0025", () => {
  const added = beforeAndAfter("corrections", (_, state) => {
    const { parts } = computed(convergenceView, state).terms.expansion;
    const { degree, by } = convergence.get(state).moved;
    const [moved, best] = [by, 0].map((change) => weightedError(parts, degree, change));
    return moved - best;
  });
  // The plotted points leave out the far tails.
  assert.ok(
    Math.abs(added[0] / 0.0025 - 1) < 0.05 && Math.abs(added[1] / 0.01 - 1) < 0.05,
    `${added}`,
  );
});

test("a tilt of 100 makes every draw count, and the estimate far too low", () => {
  const [centred, strong] = beforeAndAfter("rare-event", (_, state) => {
    const { tilted, threshold, exact } = computed(tailsView, state).draws.simulation;
    const hits = tilted.draws.filter((draw) => draw <= threshold);
    return { counted: hits.length / tilted.draws.length, ratio: tilted.estimates.at(-1) / exact };
  });
  assert.ok(centred.counted > 0.5 && centred.counted < 0.6 && Math.abs(centred.ratio - 1) < 0.1);
  assert.ok(strong.counted === 1 && strong.ratio < 0.01, `${strong.ratio}`);
});

test("the far tail has the powers of ten that the lesson gives", () => {
  const [, powers] = beforeAndAfter("far-tail", (sum, state) =>
    Array.from(sum.cdf(tails.get(state).rows).value, (chance) => Math.round(Math.log10(chance))),
  );
  assert.deepEqual(powers, [-61, -31, -13, -4]);
});

test("half of careful savers end below the mean, and two thirds of bold ones", () => {
  const lesson = LESSONS.find(({ id }) => id === "below-the-mean");
  const [careful, bold, longer] = [1, 3, 4].map((step) => {
    const sum = new LognormalSum(stateAt(lesson, step).model);
    return { mean: sum.mean, share: sum.cdf(sum.mean).value };
  });
  assert.ok(Math.abs(bold.mean / careful.mean - 1) < 1e-12);
  assert.ok(Math.abs(careful.share - 0.5) < 0.03 && Math.abs(bold.share - 2 / 3) < 0.01);
  assert.ok(longer.share > bold.share);
});
