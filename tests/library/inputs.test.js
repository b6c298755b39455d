// The readers and the forms of a term, through the package's own entry point.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import {
  fromSpearman,
  init,
  LognormalSum,
  logCorrelation,
  modelOf,
  nearestCorrelation,
  readMatrix,
  readSample,
  readTerms,
  splitCovariance,
  TableError,
  Term,
  toSpearman,
} from "../../www/lib/index.ts";

await init();

const example = (name) => readFileSync(new URL(`../fixtures/inputs/${name}`, import.meta.url));

test("a sample is read from bytes, from a view into them, from text and from a workbook", () => {
  const bytes = example("claims.csv");
  const read = readSample(bytes, { column: "amount" });
  assert.deepEqual([read.values.length, read.values[0], read.skippedCount], [400, 9244.72, 0]);
  const view = Buffer.concat([Buffer.from("\0\0"), bytes]).subarray(2);
  for (const source of [view, Uint8Array.from(bytes).buffer, String(bytes)])
    assert.deepEqual(readSample(source), read);
  const workbook = readSample(example("workbook.xlsx"), { column: "amount" });
  assert.deepEqual(workbook.values, read.values.slice(0, 20));
  assert.deepEqual(workbook.skipped, [{ line: 24, text: "pending", reason: "not a number" }]);
});

test("terms and a matrix from one workbook equal those from text", () => {
  const workbook = example("workbook.xlsx");
  assert.deepEqual(readTerms(workbook).terms, readTerms(example("terms-mean-sd.csv")).terms);
  const matrix = readMatrix(example("correlations.csv"));
  assert.deepEqual(readMatrix(workbook, { sheet: "Correlations" }), matrix);
  assert.deepEqual(readMatrix(example("correlations-pasted-triangle.tsv")), matrix);
});

test("files become a model with the mean and variance that they state", () => {
  const { terms } = readTerms(example("terms-mean-sd.csv"));
  const { values } = readMatrix(example("correlations.csv"), {
    names: terms.map(({ name }) => name),
  });
  const model = modelOf(terms);
  const sum = new LognormalSum({ ...model, corr: logCorrelation(values, model.sigma) });
  const spreads = terms.map(({ weight, sd }) => weight * sd);
  const variance = values
    .flatMap((row, i) => row.map((rho, j) => rho * spreads[i] * spreads[j]))
    .reduce((a, b) => a + b);
  assert.ok(
    Math.abs(sum.mean / 1_052_500 - 1) < 1e-13 && Math.abs(sum.variance / variance - 1) < 1e-12,
  );
});

test("a term is read back in the form that it was given in", () => {
  const build = new Term(readTerms(example("terms-intervals.csv")).terms[1]);
  assert.ok(Math.abs(build.quantile(0.95) - 65.5) < 1e-11 && build.name === "Build");
  assert.ok(
    Math.abs(new Term({ median: 2, errorFactor: 3, level: 0.9 }).errorFactor(0.9) - 3) < 1e-13,
  );
  assert.throws(
    () => new Term({ mean: 1, sigma: 1 }),
    /has \{ sigma, mean \}, but must have one of/,
  );
  assert.throws(
    () =>
      modelOf([
        { mean: 1, sd: 1 },
        { mean: 1, cv: -1 },
      ]),
    /terms\[1\]: cv is -1/,
  );
});

test("an impossible matrix is read as it is, and repaired only on request", () => {
  const { values } = readMatrix(example("correlations-impossible.csv"));
  assert.throws(() => new LognormalSum({ mu: 0, sigma: 1, corr: values }), /semidefinite/);
  const nearest = nearestCorrelation(values);
  assert.equal(nearest.changes.length, 3);
  assert.deepEqual(nearestCorrelation(nearest.values).changes, []);
  assert.deepEqual(
    splitCovariance([
      [4, 3],
      [3, 9],
    ]),
    {
      sd: [2, 3],
      correlation: [
        [1, 0.5],
        [0.5, 1],
      ],
    },
  );
});

test("a refusal names the option that settles it, and the readers go on working", () => {
  const isQuestion = (error) =>
    error instanceof TableError && error.option === "decimal" && error.choices.includes(",");
  assert.throws(() => readSample("1,234\n2,345"), isQuestion);
  assert.throws(() => readSample(12), /the table is 12/);
  assert.throws(() => readSample("1", { colum: 0 }), /unknown field "colum"/);
  assert.throws(() => readSample(new ArrayBuffer(200_000_001)), /the limit is 200 MB/);
  assert.deepEqual([...readSample("1,234\n2,345", { decimal: "," }).values], [1.234, 2.345]);
});

test("a large file reports progress, and its values outlive the next reading", () => {
  const fractions = [];
  const { values } = readSample(`x\n${"1234.5\n".repeat(600_000)}`, {
    onProgress: (done) => fractions.push(done),
  });
  assert.equal(readSample("7").values[0], 7);
  assert.deepEqual([values.length, values.at(-1), fractions.at(-1)], [600_000, 1234.5, 1]);
  assert.ok(fractions.length > 10);
});

test("columns gives roles by heading or position, and the result says which were used", () => {
  const table = "Year,Paid,Error\n2023,740,520";
  assert.throws(() => readTerms(table, { form: "mean-sd" }), {
    kind: "invalid",
    option: "columns",
    field: "columns",
  });
  const read = readTerms(table, { columns: { Paid: "mean", 2: "sd" } });
  assert.deepEqual(read.terms, [{ name: "2023", weight: 1, mean: 740, sd: 520 }]);
  assert.deepEqual(read.columns, { Year: "name", Paid: "mean", Error: "sd" });
  assert.deepEqual(readTerms(table, { columns: read.columns }), read);
  assert.throws(
    () => readTerms(table, { columns: { Paid: "p100" } }),
    /is "p100", but must be one of/,
  );
  assert.throws(() => readTerms(table, { rows: { first: true } }), /a line in rows/);
});

test("notes and refusals carry data", () => {
  const { notes, assumptions } = readSample("x\n1.234\n2.500");
  assert.deepEqual(
    [notes.length, assumptions],
    [1, [{ kind: "decimal", option: "decimal", choices: [","] }]],
  );
  assert.throws(() => readMatrix("1\n".repeat(3000)), { name: "TableError", kind: "limit" });
  assert.throws(
    () =>
      modelOf([
        { median: 1, gsd: 2 },
        { median: 1, gsd: 0 },
      ]),
    { kind: "invalid", field: "gsd", index: 1 },
  );
});

test("a register's probabilities and frequencies, and a short position, reach the model", () => {
  const register = "Risk,Probability,Frequency,Mean,SD\nFire,7%,,100,20\nTheft,,0.5,10,4";
  const model = modelOf(readTerms(register).terms);
  assert.deepEqual(model.count, [
    { family: "binomial", trials: 1, p: 0.07 },
    { family: "poisson", mean: 0.5 },
  ]);
  const sum = new LognormalSum(model);
  assert.ok(
    Math.abs(sum.mean / 12 - 1) < 1e-13 &&
      Math.abs(sum.atom.mass / (0.93 * Math.exp(-0.5)) - 1) < 1e-13,
  );

  const book = modelOf(readTerms("Asset,Value,Return,Vol\nA,500,8%,20%\nB,(200),5%,10%").terms);
  assert.deepEqual([book.weights, "count" in book], [[500, -200], false]);
  assert.ok(Math.abs(new LognormalSum(book).mean / 330 - 1) < 1e-13);
});

test("a holding grows over its horizon, and Spearman's correlations convert both ways", () => {
  const holding = new Term({ expectedReturn: 0.1, volatility: 0.2, horizon: 4 });
  assert.ok(Math.abs(holding.mean - 1.4641) < 1e-14 && holding.sigma === 0.4);
  assert.ok(Math.abs(holding.returns(4).expectedReturn - 0.1) < 1e-15);
  assert.equal(new Term({ expectedReturn: 0, volatility: 0.2 }).sigma, 0.2);
  const ofLogs = fromSpearman([
    [1, 0.5],
    [0.5, 1],
  ]);
  assert.ok(Math.abs(ofLogs[0][1] - (Math.sqrt(6) - Math.SQRT2) / 2) < 1e-15);
  assert.ok(Math.abs(toSpearman(ofLogs)[0][1] - 0.5) < 1e-15);
});
