import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { problemOf } from "../../www/state/problem/current.ts";
import { formOf, settingsOf } from "../../www/state/problem/forms.ts";
import { isCorrelated } from "../../www/state/problem/problem.ts";
import { toStored } from "../../www/state/stored.ts";

export const fixture = (name) =>
  readFileSync(new URL(`../fixtures/${name}`, import.meta.url), "utf8");

/** Later releases may add to what is stored, but may lose none of it. */
export function assertHolds(found, stored, path = "the file") {
  if (typeof stored !== "object" || stored === null || Array.isArray(stored))
    assert.deepEqual(found, stored, path);
  else
    for (const [key, value] of Object.entries(stored))
      assertHolds(found?.[key], value, `${path}.${key}`);
}

/** The form in which a term is on show, as versions 1 and 2 stored it. */
function earlierForm(term) {
  const { p, q, level, horizon } = settingsOf(term);
  const kind = formOf(term);
  return { kind, p, q: kind.endsWith("error-factor") ? level : q, horizon };
}

/** The state holds all that a link or a saved file of version 1 or 2 did, with the same model. */
export function assertOpensWhole(
  state,
  { v: _, format: _format, sample: _sample, model, names = [], stated = {}, ...settings },
) {
  assertHolds(toStored(state), settings);
  if (model) assertHolds(state.model, model, "the model");
  assert.deepEqual(state.names, names);
  const { forms = [], correlationsOf = "logs" } = stated;
  const { terms, dependence } = problemOf(state);
  for (const [index, term] of terms.entries())
    assertHolds(
      earlierForm(term),
      forms[index] ?? forms.at(-1) ?? { kind: "mu-sigma" },
      "the form",
    );
  if (isCorrelated(dependence)) assert.equal(dependence.shownOf ?? "logs", correlationsOf);
}
