import assert from "node:assert/strict";
import { test } from "node:test";
import temml from "temml";
import { VIEW_IDS } from "../../www/state/state.ts";

/** Notation that every reader knows, and the indices of sums. */
const KNOWN = new Set("e π ∞ d log ln exp sin min max i j k r".split(" "));

/** The letters and names in a formula. */
function symbolsIn(tex) {
  const markup = temml.renderToString(tex, { throwOnError: true });
  const names = [...markup.matchAll(/<mi[^>]*>([^<]+)<\/mi>/g)].map(([, name]) => name);
  return names.filter((name) => /\p{L}/u.test(name) && !KNOWN.has(name));
}

for (const view of VIEW_IDS) {
  test(`the formulas of ${view} define each symbol by the time that they use it`, async () => {
    const { formulas } = await import(`../../www/views/${view}/formulas.ts`);
    const defined = new Set();
    for (const { tex, symbols = {} } of formulas) {
      for (const symbol of Object.keys(symbols).flatMap(symbolsIn)) defined.add(symbol);
      // The pane breaks a formula at these spaces, so each piece must stand alone.
      const used = tex.split("\\qquad").flatMap(symbolsIn);
      assert.ok(used.length > 0);
      assert.deepEqual(
        used.filter((symbol) => !defined.has(symbol)),
        [],
        tex,
      );
    }
  });
}
