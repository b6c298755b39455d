// Links that a mail program or a course system has percent-encoded on their way.

import assert from "node:assert/strict";
import { test } from "node:test";
import { readLink, writeLink } from "../../www/state/link.ts";
import { data } from "../../www/state/slices/data.ts";
import { initialState } from "../../www/state/state.ts";

const escaping = (characters) => (link) =>
  link.replace(characters, (each) => `%${each.charCodeAt(0).toString(16).toUpperCase()}`);

const ENCODERS = {
  brackets: escaping(/[()]/g),
  "closing brackets": escaping(/\)/g),
  "brackets and at signs": escaping(/[()@]/g),
  "brackets and percent signs": escaping(/[()%]/g),
  "a URI component": encodeURIComponent,
  "all but letters and digits": escaping(/[^\w.-]/g),
};

const TEXTS = ["plain", "2024", "Motor (UK)", "a) first, (b) next", "((x))", "100%", "a&b=c@d"];

for (const [what, encode] of Object.entries(ENCODERS)) {
  test(`a link opens whole after the encoding of ${what}`, () => {
    const model = { mu: [0, 1], sigma: 1 };
    for (const text of TEXTS) {
      const state = data.set({ ...initialState, model, names: [text, text] }, { source: text });
      const link = writeLink(state);
      assert.equal(writeLink(readLink(`#${encode(link.slice(1))}`)), link);
    }
  });
}
