// The tutorial's steps give the numbers that it prints.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { described } from "../../www/editor/described.ts";
import { BLANK_TERMS, finished } from "../../www/editor/draft.ts";
import { takeTable } from "../../www/editor/pasted-terms.ts";
import { summaryOf } from "../../www/editor/summary.ts";
import { judge } from "../../www/editor/verdict.ts";
import { init, readTerms } from "../../www/lib/index.ts";
import { inputBinding } from "../../www/state/problem/inputs.ts";
import { answers } from "../../www/state/slices/answers.ts";
import { baseline } from "../../www/state/slices/baseline.ts";
import { initialState } from "../../www/state/state.ts";
import { units } from "../../www/state/units.ts";
import { resultOf } from "../support/answers.js";

await init();

const tutorial = readFileSync(new URL("../../docs/tutorial.md", import.meta.url), "utf8");

test("the tutorial quotes what the page says at each step", async () => {
  const [, table] = tutorial.match(/```text\n(.*?)```/s);
  const { draft, changes } = takeTable(BLANK_TERMS, readTerms(table), {});
  const problem = finished(draft);
  const asked = answers.set(described(initialState, problem, changes), { x: 300_000 });
  const percentile = answers.set(asked, { question: "percentile", percent: 90 });
  const firmer = inputBinding("upper-2").set(baseline.set(asked, { problem }), 200_000);
  const correlated = inputBinding("rho").set(firmer, 0.5);

  const quotes = [summaryOf(problem, judge(problem), units.get(asked))];
  for (const state of [asked, percentile, firmer])
    quotes.push(`> ${(await resultOf(state)).sentence.join("")}\n`);
  quotes.push(`rises to ${(await resultOf(correlated)).sentence[1]}`);
  for (const quote of quotes) assert.ok(tutorial.includes(quote.replaceAll("\u00a0", " ")), quote);
});
