// The lessons' answers, held against the engine.

import assert from "node:assert/strict";
import { test } from "node:test";
import { LESSONS } from "../../www/lessons/index.ts";
import { stateAt } from "../../www/lessons/play.ts";
import { init, LognormalSum } from "../../www/lib/index.ts";
import { hermiteMethod, laguerreMethod } from "../../www/state/methods.ts";
import { settings } from "../../www/state/settings.ts";
import { reference } from "../../www/state/slices/reference.ts";
import { tails } from "../../www/state/slices/tails.ts";
import { tilting } from "../../www/state/slices/tilting.ts";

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

test("a hundred times the samples gain about one digit", () => {
  const [few, many] = beforeAndAfter("noise", (sum, state) =>
    hermiteError(sum, state, { coefficients: "simulated", automatic: "paper" }),
  );
  assert.ok(few / many > 4 && few / many < 25, `${few / many}`);
});

test("the far tail has the powers of ten that the lesson gives", () => {
  const [, powers] = beforeAndAfter("far-tail", (sum, state) =>
    Array.from(sum.cdf(tails.get(state).rows).value, (chance) => Math.round(Math.log10(chance))),
  );
  assert.deepEqual(powers, [-61, -31, -13, -4]);
});
