// The problem as it was stated: what must leave every answer alone, and what the panel's edits keep.

import assert from "node:assert/strict";
import { test } from "node:test";
import * as edits from "../../www/controls/model-edits.ts";
import { described } from "../../www/editor/described.ts";
import { finished, reformed, withImpliedHoldings } from "../../www/editor/draft.ts";
import { init } from "../../www/lib/index.ts";
import { MODEL_FIELDS } from "../../www/lib/model.ts";
import { readLink, writeLink } from "../../www/state/link.ts";
import { shownOnScale } from "../../www/state/problem/correlations.ts";
import {
  addTerm,
  problemOf,
  shownProblem,
  withModel,
  withProblem,
} from "../../www/state/problem/current.ts";
import { deriveModel, problemOfModel } from "../../www/state/problem/derive.ts";
import { shownTerm } from "../../www/state/problem/forms.ts";
import { inputBinding, inputsOf, withInput } from "../../www/state/problem/inputs.ts";
import { FORM_KINDS, SCALE_WORDS } from "../../www/state/problem/problem.ts";
import { readSavedFile, writeSavedFile } from "../../www/state/saved-file.ts";
import { answers } from "../../www/state/slices/answers.ts";
import { initialState } from "../../www/state/state.ts";
import { fromStored } from "../../www/state/stored.ts";
import { dice } from "../support/dice.js";
import { assertClose } from "../support/editor.js";
import { basisOfAnswers, randomTerms } from "../support/problems.js";

await init();

const VARYING_FORMS = FORM_KINDS.filter((form) => form !== "fixed");

/** Opens the editor, changes its draft, and takes that. */
function inEditor(state, change) {
  const draft = shownProblem(state);
  return described(state, finished(withImpliedHoldings(draft, change(draft))), {});
}

const throughFile = (state) =>
  readSavedFile(new TextEncoder().encode(writeSavedFile({ state }))).state;

/** Things that a user does without meaning to change the sum. */
function harmlessActs(roll) {
  const pick = (choices) => choices[roll(choices.length)];
  const size = (state) => edits.count.get(state);
  return {
    "the form of all": (state) => inEditor(state, (draft) => reformed(draft, pick(VARYING_FORMS))),
    "the form of one": (state) =>
      inEditor(state, (draft) => reformed(draft, pick(VARYING_FORMS), roll(size(state)))),
    "the scale": (state) =>
      inEditor(state, (draft) => shownOnScale(draft, pick(Object.keys(SCALE_WORDS)))),
    "a link": (state) => readLink(writeLink(state)),
    "a saved file": throughFile,
    "n there and back": (state) =>
      [1 + roll(7), 1 + roll(7), size(state)].reduce(
        (moved, n) => edits.count.set(moved, n),
        state,
      ),
    "the dependence there and back": (state) =>
      ["neighbours", "clayton", "rho", "gumbel", edits.dependenceOf(state.model)].reduce(
        (moved, kind) => edits.chooseDependence(moved, kind, 0.2),
        state,
      ),
  };
}

function randomState(roll) {
  const problem = randomTerms(() => roll(1e6) / 1e6);
  const state = described(initialState, problem, { hasNewTerms: true });
  return answers.set(state, { x: 25, upTo: 40 });
}

test("no change of form, no save and reopen, and no edit that is undone alters any answer", () => {
  for (let seed = 1; seed <= 60; seed++) {
    const roll = dice(seed);
    const acts = Object.entries(harmlessActs(roll));
    let state = randomState(roll);
    const expected = basisOfAnswers(state);
    const done = [];
    for (let step = 0; step < 12; step++) {
      const [name, act] = acts[roll(acts.length)];
      done.push(name);
      state = act(state);
      assert.deepEqual(basisOfAnswers(state), expected, `seed ${seed}: ${done.join(", ")}`);
    }
  }
});

test("each input moves the sum, leaves the other inputs alone, and can be moved back", () => {
  for (let seed = 1; seed <= 20; seed++) {
    const state = randomState(dice(seed));
    const inputs = inputsOf(problemOf(state)).filter(({ isAssumed }) => !isAssumed);
    for (const { id, value, moved } of inputs) {
      const other = moved.find((end) => end !== value);
      const there = inputBinding(id).set(state, other);
      assert.notDeepEqual(there.model, state.model, id);
      for (const input of inputs)
        assert.equal(
          inputBinding(input.id).get(there),
          input.id === id ? other : input.value,
          `${id} moves ${input.id}`,
        );
      assert.deepEqual(
        basisOfAnswers(inputBinding(id).set(there, value)),
        basisOfAnswers(state),
        id,
      );
    }
  }
});

test("an input that is moved and moved back in another form changes the sum only by rounding", () => {
  for (let seed = 1; seed <= 40; seed++) {
    const roll = dice(seed);
    const state = inEditor(randomState(roll), (draft) => reformed(draft, VARYING_FORMS[roll(9)]));
    const { id, value, moved } = inputsOf(problemOf(state))[0];
    const back = withInput(withInput(problemOf(state), id, moved[0]), id, value);
    const [found, expected] = [withProblem(state, back), state].map(basisOfAnswers);
    assertClose(found.moments[0], expected.moments[0], 1e-11);
    assertClose(found.moments[1], expected.moments[1], 1e-11);
    assert.deepEqual([found.bad, found.today], [expected.bad, expected.today]);
  }
});

const HOLDINGS = {
  kind: "terms",
  terms: [
    { name: "Shares", form: "holding", figures: [7, 20], horizon: 0.25, weight: 600 },
    { name: "Bonds", form: "holding", figures: [3, 10], horizon: 0.25, weight: 400 },
  ],
  holdings: true,
};

test("σ moves the volatilities of holdings, and not their returns", () => {
  const state = edits.allTerms("sigma").set(withProblem(initialState, HOLDINGS), 0.15);
  assert.deepEqual(
    state.problem.terms.map(({ figures }) => figures),
    [
      [7, 40],
      [3, 20],
    ],
  );
});

test("another horizon keeps the yearly figures of a holding that was given by μ and σ", () => {
  const byLogs = shownTerm(reformed(HOLDINGS, "mu-sigma").terms[1]);
  const mixed = { ...HOLDINGS, terms: [HOLDINGS.terms[0], byLogs] };
  const [found, expected] = [mixed, HOLDINGS].map((problem) =>
    deriveModel(withInput(problem, "horizon", 1)),
  );
  assertClose(found.sigma[1], 0.1, 1e-14);
  assertClose(found.mu[1], expected.mu[1], 1e-13);
});

test("a negative ρ that a higher n has raised comes back with n", () => {
  const state = edits.rho.set(initialState, -0.3);
  const many = edits.count.set(edits.count.set(state, 6), 11);
  assert.equal(many.model.rho, -0.1);
  assert.deepEqual(edits.count.set(many, 4), state);
});

test("a fitted term starts a sum in place of the opening one, and joins the user's own", () => {
  const fit = { name: "Claims", mu: 2, sigma: 0.5 };
  assert.deepEqual(addTerm(initialState, fit).model, { n: 1, mu: 2, sigma: 0.5 });
  assert.deepEqual(addTerm(withProblem(initialState, HOLDINGS), fit).names, [
    "Shares",
    "Bonds",
    "Claims",
  ]);
});

test("no field of a model is lost on the way through a table of terms", () => {
  const corr = [
    [1, 0.5],
    [0.5, 1],
  ];
  const plain = { n: 2, mu: [0, 1], sigma: [1, 2] };
  const examples = {
    n: {},
    mu: {},
    sigma: {},
    rho: { rho: 0.5 },
    neighbours: { neighbours: 0.5 },
    corr: { corr },
    copula: { copula: { family: "frank", tau: 0.5 } },
    weights: { weights: [2, -1] },
    shift: { shift: 3 },
    deductible: { deductible: [null, 2] },
    limit: { limit: 5 },
    count: { count: [2, { family: "poisson", mean: 1 }] },
  };
  const restated = {
    brownian: [
      { ...plain, brownian: true },
      { ...plain, corr },
    ],
    cov: [
      {
        n: 2,
        mu: [0, 1],
        cov: [
          [1, 1],
          [1, 4],
        ],
      },
      { ...plain, corr },
    ],
  };
  assert.deepEqual(
    Object.keys({ ...examples, ...restated }).sort(),
    [...Object.keys(MODEL_FIELDS), "neighbours"].sort(),
    "each field of the model needs an example here",
  );
  const unchanged = Object.values(examples).map((more) => Array(2).fill({ ...plain, ...more }));
  for (const [model, expected] of [...unchanged, ...Object.values(restated)]) {
    assert.deepEqual(deriveModel(problemOfModel(model)), expected);
    const shown = inEditor(withModel(initialState, model), (draft) => reformed(draft, "gsd"));
    assert.deepEqual(readLink(writeLink(shown)).model, expected);
  }
  assert.throws(() => problemOfModel({ ...plain, novelty: 1 }), /cannot state the model’s novelty/);
});

test("holdings of version 2 open with their model, their figures, their horizon and their bad side", () => {
  const { model } = withProblem(initialState, HOLDINGS);
  const forms = [{ kind: "holding", p: 0.05, q: 0.95, horizon: 0.25 }];
  const state = fromStored({
    view: "answers",
    model,
    names: ["Shares", "Bonds"],
    stated: { forms },
    v: 2,
  });
  assert.deepEqual(basisOfAnswers(state), basisOfAnswers(withProblem(initialState, HOLDINGS)));
  assert.deepEqual(
    state.problem.terms.map((term) => shownTerm(term).figures),
    [
      [7, 20],
      [3, 10],
    ],
  );
  assert.deepEqual(readLink(writeLink(state)), state);
});

test("a link with a faulty problem is refused with its cause", () => {
  const term = "(form:mean-sd,figures:@(1,2))";
  for (const [problem, cause] of [
    ["(kind:terms,terms:@())", /at least one term/],
    ["(kind:ladder)", /problem\.kind is "ladder"/],
    ["(kind:terms,terms:@((form:mean-sd,figures:@(1))))", /figures is a list of length 1/],
    ["(kind:terms,terms:@((form:mean-sd,figures:@(-1,2))))", /Term 1: mean is -1/],
    [`(kind:terms,terms:@(${term}),extra:1)`, /unknown field "extra"/],
    [`(kind:terms,terms:@(${term},${term}),copies:3)`, /copies is 3/],
    [`(kind:terms,terms:@(${term}),dependence:(kind:matrix,matrix:@(@(1,0),@(0,1))))`, /1 by 1/],
    [`(kind:terms,terms:@(${term}))&model=(mu:0)`, /both a problem and a model/],
  ])
    assert.throws(() => readLink(`#view=answers&problem=${problem}&v=3`), cause);
});
