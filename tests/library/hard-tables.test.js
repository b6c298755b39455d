// Tables that are easy to misread. `expected.json` says what each holds, or that it must be refused.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { init, readMatrix, readSample, readTerms, Term } from "../../www/lib/index.ts";

await init();

const READERS = { readSample, readMatrix, readTerms };

const open = (name) => readFileSync(new URL(`../fixtures/inputs/hard/${name}`, import.meta.url));

function assertNear(found, expected, tolerance) {
  assert.equal(found.length, expected.length);
  found.forEach((value, index) => {
    assert.ok(Math.abs(value - expected[index]) <= tolerance, `${value} is not ${expected[index]}`);
  });
}

const CHECKS = {
  readSample: ({ values }, expected) => assert.deepEqual([...values], expected),
  readMatrix: ({ values }, expected) => assertNear(values.flat(), expected.flat(), 5e-7),
  readTerms({ terms }, expected) {
    const figures = (description) => {
      const { mu, sigma, weight } = new Term(description);
      return [mu, sigma, weight];
    };
    assertNear(terms.flatMap(figures), expected.flatMap(figures), 1e-11);
    expected.forEach(({ name }, index) => {
      if (name) assert.equal(terms[index].name, name);
    });
  },
};

/** Of the files that may be read or asked about, these are asked about, and this settles it. */
const ANSWERS = {
  "position-as-weight.csv": { columns: { Position: "ignore" } },
  "row-number-glued.txt": { delimiter: " " },
};

for (const { file, reader, options, must, expected, mentions = "" } of JSON.parse(
  open("expected.json"),
)) {
  test(`${file}: ${must}`, () => {
    const read = (answer) => READERS[reader](open(file), { ...options, ...answer });
    if (must === "tell") return assert.match(read().notes.join(), new RegExp(mentions));
    if (must === "ask")
      return assert.throws(read, { name: "TableError", message: new RegExp(mentions) });
    const answer = must === "read or ask" ? ANSWERS[file] : undefined;
    if (answer) assert.throws(read, { name: "TableError", option: Object.keys(answer)[0] });
    CHECKS[reader](read(answer), expected);
  });
}
