// Lessons as files and in links.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { deflateSync, inflateSync } from "node:zlib";
import { readLessonFile } from "../../www/lessons/file.ts";
import { LIMITS, lessonText, readLesson } from "../../www/lessons/format.ts";
import { LESSONS } from "../../www/lessons/index.ts";
import { pack, unpack } from "../../www/lessons/packed.ts";
import { stateAt } from "../../www/lessons/play.ts";
import { init } from "../../www/lib/index.ts";
import { readLink, writeLink } from "../../www/state/link.ts";
import { display } from "../../www/state/settings.ts";
import { toStored } from "../../www/state/stored.ts";
import { dice } from "../support/dice.js";
import { assertHolds, fixture } from "../support/stored.js";

await init();

const frozen = () => JSON.parse(fixture("lesson-v3.json"));
const packedIn = (link) => display.get(readLink(link)).lesson.packed;

/** What a lesson means, in a form that can be compared. */
const meaning = ({ title, summary, author, steps }) => ({
  heading: [title, summary, author],
  steps: steps.map((step) => ({ ...step, state: toStored(step.state) })),
});

test("the lesson of version 3 opens whole, from its file and from its link", async () => {
  const { title, summary, author, steps } = frozen();
  const fromFile = await readLessonFile(new Blob([fixture("lesson-v3.json")]));
  for (const lesson of [fromFile, await unpack(packedIn(fixture("lesson-v3.txt").trim()))]) {
    const found = meaning(lesson);
    assert.deepEqual(found.heading, [title, summary, author]);
    assert.equal(found.steps.length, steps.length);
    for (const [index, step] of steps.entries()) assertHolds(found.steps[index], step);
    assert.deepEqual(found.steps[1].state, found.steps[0].state);
  }
});

test("each built-in lesson survives a file and a link", async () => {
  for (const lesson of LESSONS) {
    const text = lessonText(lesson);
    assert.deepEqual(meaning(await readLessonFile(new Blob([text]))), meaning(lesson));
    const packed = packedIn(writeLink(stateAt(await pack(lesson), 1)));
    assert.deepEqual(meaning(await unpack(packed)), meaning(lesson));
    assert.equal(String(inflateSync(Buffer.from(packed, "base64url"))), text);
  }
});

test("a step's state of an earlier version means what its link does", () => {
  for (const v of [1, 2]) {
    const state = { view: "compare", model: { n: 2, mu: 0, sigma: 1 }, v };
    const [step] = readLesson({ ...frozen(), steps: [{ text: "", state }] }).steps;
    const link = readLink(`#view=compare&model=(n:2,mu:0,sigma:1)&v=${v}`);
    assert.deepEqual(toStored(step.state), toStored(link));
  }
});

test("the manual's example is a lesson", () => {
  const page = readFileSync(new URL("../../docs/lessons.md", import.meta.url), "utf8");
  assert.equal(readLesson(JSON.parse(/```json\n(.*?)```/s.exec(page)[1])).steps.length, 2);
});

test("each fault of a lesson is named, with its step", () => {
  const [first] = frozen().steps;
  const second = (changes) => ({ steps: [first, { ...first, ...changes }] });
  const faults = [
    [{ format: "lnsum" }, /a saved view/],
    [{ v: 99 }, /from a later release/],
    [{ title: "x".repeat(LIMITS.title + 1) }, /title .* at most 120 characters/],
    [{ steps: Array(LIMITS.steps + 1).fill(first) }, /steps .*50/],
    [{ steps: [{ text: "" }] }, /in step 1, there is no state/],
    [second({ html: "<b>" }), /in step 2, unknown field "html"/],
    [second({ text: "x".repeat(LIMITS.text + 1) }), /in step 2, text .* at most 1,000/],
    [second({ question: { choices: ["a"], right: 0 } }), /in step 2, .*two or more/],
    [second({ question: { choices: ["a", "b"], right: 2 } }), /in step 2, question.right is 2/],
    [second({ state: { view: "nowhere" } }), /in step 2, view is "nowhere"/],
  ];
  for (const [changes, message] of faults)
    assert.throws(() => readLesson({ ...frozen(), ...changes }), message);
});

test("a lesson past its size is refused, however well it packs", async () => {
  const text = fixture("lesson-v3.json").padEnd(LIMITS.bytes + 1);
  await assert.rejects(readLessonFile(new Blob([text])), /larger than 5 MB/);
  await assert.rejects(unpack(deflateSync(text).toString("base64url")), /larger than 5 MB/);
  const { steps } = LESSONS[0];
  const tooMany = Array(LIMITS.steps + 1).fill(steps[0]);
  assert.throws(() => lessonText({ title: "", steps: tooMany }), /51 steps/);
});

test("a packed lesson that was cut or changed is refused", async () => {
  const packed = packedIn(fixture("lesson-v3.txt").trim());
  const roll = dice(3);
  for (let round = 0; round < 50; round++) {
    const at = 4 + roll(packed.length - 8);
    const changed = packed.slice(0, at) + (packed[at] === "A" ? "B" : "A") + packed.slice(at + 1);
    for (const damaged of [packed.slice(0, at), changed])
      await assert.rejects(unpack(damaged), /damaged/);
  }
});
