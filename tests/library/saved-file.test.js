import assert from "node:assert/strict";
import { test } from "node:test";
import { readSavedFile, writeSavedFile } from "../../www/state/saved-file.ts";
import { dice } from "../support/dice.js";
import { assertOpensWhole, fixture } from "../support/stored.js";

const TEXT = fixture("saved-v1.json");
const read = (text) => readSavedFile(Buffer.from(text));

test("a saved file survives a byte-order mark, UTF-16 and Windows line endings", () => {
  const marked = `\ufeff${TEXT.replaceAll("\n", "\r\n")}`;
  for (const bytes of [
    Buffer.from(marked),
    Buffer.from(marked, "utf16le"),
    Buffer.from(marked, "utf16le").swap16(),
  ]) {
    assert.deepEqual(readSavedFile(bytes), read(TEXT));
  }
});

test("what is not a whole saved file is refused with its cause", () => {
  const changed = (changes) => JSON.stringify({ ...JSON.parse(TEXT), ...changes });
  for (const [text, cause] of [
    [TEXT.slice(0, -20), /not whole JSON/],
    ["null", /not saved by this page/],
    ["[".repeat(100_000) + "]".repeat(100_000), /not saved by this page/],
    [changed({ v: 4 }), /format version is 4/],
    [changed({ extra: 1 }), /unknown field "extra"/],
    [TEXT.replace("{", '{"__proto__": {"view": "data"},'), /unknown field "__proto__"/],
    [changed({ sample: { name: "a", values: [1, 0] } }), /sample\.values\[1\] is 0/],
    [changed({ sample: { name: "a", values: [1, null] } }), /sample\.values\[1\] is null/],
    [changed({ sample: null }), /sample is null/],
    [
      changed({ model: { mu: 0, sigma: 1, n: 2 } }).replace('"mu":0', '"mu":1e999'),
      /mu is Infinity/,
    ],
  ]) {
    assert.throws(() => read(text), cause);
  }
});

test("a mutated file is refused in words, or read as a state that saves and opens again", () => {
  const roll = dice(7);
  const tokens = TEXT.match(/"[^"]*"|[\w.+-]+|\S/g);
  const strangers = [
    "null",
    "true",
    "[]",
    "{}",
    "[[]]",
    '""',
    "-1",
    "0",
    "1e999",
    "1e-320",
    '"\\ud800"',
    '"constructor"',
  ];
  let accepted = 0;
  for (let round = 0; round < 4000; round++) {
    const mutated = [...tokens];
    for (let edits = 1 + roll(2); edits > 0; edits--) {
      const pool = roll(3) ? strangers : tokens;
      mutated.splice(roll(mutated.length), roll(8) ? 1 : roll(5), pool[roll(pool.length)]);
    }
    let opened;
    try {
      opened = read(mutated.join(""));
    } catch (error) {
      assert.equal(error.constructor, Error, `${error} from ${mutated.join("")}`);
      continue;
    }
    accepted++;
    const text = writeSavedFile(opened);
    assert.equal(writeSavedFile(read(text)), text);
  }
  assert.ok(accepted > 100, `only ${accepted} mutations were valid`);
});

test("a saved file of version 2 opens whole, and saves whole", () => {
  const text = fixture("saved-v2.json");
  const again = writeSavedFile(read(text));
  assertOpensWhole(read(again).state, JSON.parse(text));
  assert.deepEqual(JSON.parse(again).sample, JSON.parse(text).sample);
});
