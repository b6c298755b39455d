// Tables that are easy to misread. `expected.json` says what each holds, or that it must be refused.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { init, readMatrix, readSample, readTerms, TableError, Term } from "../../www/lib/index.ts";

await init();

const READERS = { readSample, readMatrix, readTerms };

const open = (name) => readFileSync(new URL(`../fixtures/inputs/${name}`, import.meta.url));

const CASES = ["hard", "doubtful"].flatMap((folder) =>
  JSON.parse(open(`${folder}/expected.json`)).map((entry) => ({
    ...entry,
    bytes: open(`${folder}/${entry.file}`),
  })),
);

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

for (const { file, bytes, reader, options, must, expected, mentions = "", ...more } of CASES) {
  test(`${file}: ${must}`, () => {
    const read = (answer) => READERS[reader](bytes, { ...options, ...answer });
    if (must === "ask")
      return assert.throws(read, { name: "TableError", message: new RegExp(mentions) });
    const answer = must === "read or ask" ? ANSWERS[file] : undefined;
    if (answer) assert.throws(read, { name: "TableError", option: Object.keys(answer)[0] });
    const table = read(answer);
    const doubts = table.notes.filter((_, index) => !table.assumptions[index].harmless).join();
    if (must === "tell") assert.match(doubts, new RegExp(mentions));
    else if (must === "keep")
      assert.deepEqual([table.terms.length, doubts !== ""], [more.terms, true]);
    else if (must === "ratio or ask")
      assertNear(
        table.terms.map(({ mean, sd }) => sd / mean),
        more.ratio,
        1e-15,
      );
    else CHECKS[reader](table, expected);
    if ("currency" in more) assert.equal(table.currency ?? null, more.currency);
  });
}

test("each other reading that an assumption offers gives another result, or asks a question", () => {
  let tried = 0;
  for (const { file, bytes, reader, options, must } of CASES) {
    if (must === "ask") continue;
    const given = { ...options, ...ANSWERS[file] };
    const read = (other) => {
      const { notes: _, assumptions, ...result } = READERS[reader](bytes, { ...given, ...other });
      return { assumptions, result };
    };
    const { assumptions, result } = read();
    const others = assumptions.flatMap(({ option, choices, alternatives = [] }) => [
      ...choices.map((choice) => ({ [option]: choice })),
      ...alternatives.map((alternative) => alternative.options),
    ]);
    for (const other of others) {
      tried += 1;
      try {
        assert.notDeepEqual(read(other).result, result, `${file} with ${JSON.stringify(other)}`);
      } catch (error) {
        if (!(error instanceof TableError && error.option)) throw error;
      }
    }
  }
  assert.ok(tried >= 15, `only ${tried} readings were offered`);
});
