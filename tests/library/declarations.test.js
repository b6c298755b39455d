// The library's readers and types list the same things as the engine, so that none is dropped on the way.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Sum, termForms } from "../../www/generated/engine/engine.js";
import { init, LognormalSum, modelOf, Term } from "../../www/lib/index.ts";
import { COPULA_FAMILIES, COUNT_PARAMETERS, MODEL_FIELDS } from "../../www/lib/model.ts";

await init();

/** The names that the engine says it expected, when `work` gives it one that it does not know. */
function expectedBy(work) {
  let message = "";
  assert.throws(work, (error) => {
    message = error.message;
    return /expected/.test(message);
  });
  const listed = message.slice(message.indexOf("expected"));
  return [...listed.matchAll(/`([^`]+)`/g)].map((match) => match[1]).sort();
}

test("the library reads every field of the engine's model, and no other", () => {
  assert.deepEqual(
    expectedBy(() => new Sum({ stranger: 1 }, {})),
    Object.keys(MODEL_FIELDS).sort(),
  );
  const families = expectedBy(() => new Sum({ copula: { family: "stranger" } }, {}));
  assert.deepEqual(families, [...COPULA_FAMILIES].sort());
});

test("every family of counts crosses to the engine and back", () => {
  const figures = { mean: 2, variance: 5, trials: 4, p: 0.5 };
  for (const [family, names] of Object.entries(COUNT_PARAMETERS)) {
    const count = { family, ...Object.fromEntries(names.map((name) => [name, figures[name]])) };
    const model = modelOf([{ mu: 0, sigma: 0, count }]);
    assert.deepEqual(model.count, [count]);
    assert.equal(new LognormalSum(model).mean, 2);
  }
});

test("every question of the engine is a method of a sum", () => {
  const raw = new Sum({ n: 1, mu: 0, sigma: 1 }, {});
  const questions = expectedBy(() => raw.ask("stranger", new Float64Array(1)));
  const missing = questions.filter((name) => !(name in LognormalSum.prototype));
  assert.deepEqual(missing, ["plottedDensity"]);
});

test("a term can be stated in every form of the engine", () => {
  const special = {
    level: 0.95,
    quantiles: [
      { p: 0.1, value: 1 },
      { p: 0.9, value: 2 },
    ],
  };
  for (const names of termForms()) {
    const term = new Term(Object.fromEntries(names.map((name) => [name, special[name] ?? 2])));
    assert.ok(term.sigma > 0, names.join());
  }
});

test("a deductible and a limit reach the sum from its terms", () => {
  const count = { family: "poisson", mean: 12 };
  const model = modelOf([
    { mu: 0.7, sigma: 1.2, count, deductible: 1, limit: 9 },
    { mu: 0, sigma: 1, weight: 0 },
  ]);
  assert.deepEqual(
    [model.deductible, model.limit],
    [
      [1, null],
      [9, null],
    ],
  );
  const sum = new LognormalSum(model);
  assert.deepEqual([...sum.atoms.at.slice(0, 3)], [0, 9, 18]);
  // The stop-loss premiums at 25.5 and 50.5, from tests/reference/claims.json.
  const [low, high] = [6.3624377458, 0.4018141005234];
  assert.ok(Math.abs(sum.layer(25.5, 25).value - (low - high)) < 1e-11);
  assert.ok(Math.abs(sum.put([25.5]).value[0] - (low + 25.5 - sum.mean)) < 1e-11);
  assert.deepEqual([sum.cdf(9).route, sum.cdf(9).sampled], ["compound", false]);
});

test("a long list of counts keeps each term's own, and one of too many kinds is refused", () => {
  const counts = (length, mean) =>
    Array.from({ length }, (_, i) => ({ family: "poisson", mean: mean(i) }));
  const sum = new LognormalSum({
    mu: 0,
    sigma: 1,
    count: [...counts(3000, (i) => 1 + (i % 3)), 4],
  });
  const parts = sum.upperContributions(1).value;
  const times = [0, 1, 2, 2999, 3000].map((i) => Math.round(parts[i] / Math.exp(0.5)));
  assert.deepEqual(times, [1, 2, 3, 3, 4]);
  const count = counts(20_000, (i) => 1 + i / 1e6);
  assert.throws(() => new LognormalSum({ mu: 0, sigma: 1, count }), {
    kind: "limit",
    field: "count",
  });
});
