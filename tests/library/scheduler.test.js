// The newest order wins, whatever the workers do.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Scheduler } from "../../www/compute/scheduler.ts";
import { TaskQueue } from "../../www/compute/task-queue.ts";
import { dice } from "../support/dice.js";
import { fakeSupplies } from "../support/fake-worker.js";

/** A scheduler whose two workers are ready. `heard` lists what it has told the page. */
async function setUp({ mock }) {
  mock.timers.enable({ apis: ["setTimeout"] });
  const { supplies, workers, ready } = fakeSupplies();
  const heard = [];
  const scheduler = new Scheduler(supplies, {
    result: (result, _, isFinal) => heard.push(`${isFinal ? "final" : "rough"} ${result}`),
    failure: (message) => heard.push(`failed: ${message}`),
    progress() {},
    settled: () => heard.push("settled"),
  });
  await ready();
  const submit = (id, { basis = `basis ${id}`, isHeld = false } = {}) =>
    scheduler.submit({ job: { modelId: id }, basis, isHeld });
  return { supplies, workers, ready, heard, submit, quick: workers[0], fine: workers[1] };
}

const idsOf = (worker) => worker.jobs.map(({ modelId }) => modelId);
const finish = (worker) => worker.reply({ type: "done", result: idsOf(worker).at(-1) });

test("an order is drawn roughly and then finely, and a cheap change skips the rough pass", async (t) => {
  const { quick, fine, heard, submit } = await setUp(t);
  submit(1, { basis: "model" });
  finish(quick);
  finish(fine);
  submit(2, { basis: "model" });
  finish(fine);
  assert.deepEqual(heard, ["rough 1", "final 1", "settled", "final 2", "settled"]);
  assert.deepEqual(idsOf(quick), [1]);
});

test("a drag skips the positions that it has passed, and is refined once it rests", async (t) => {
  const { quick, fine, submit } = await setUp(t);
  for (const id of [1, 2, 3]) submit(id, { isHeld: true });
  finish(quick);
  finish(quick);
  assert.deepEqual([idsOf(quick), idsOf(fine)], [[1, 3], []]);
  t.mock.timers.tick(150);
  assert.deepEqual(idsOf(fine), [3]);
});

test("a late result does not replace a newer one", async (t) => {
  const { quick, fine, heard, submit } = await setUp(t);
  submit(1);
  finish(quick);
  submit(2);
  finish(quick);
  finish(fine);
  assert.deepEqual(heard, ["rough 1", "rough 2"]);
});

test("a worker that ignores its interrupt is replaced", async (t) => {
  const { quick, workers, ready, submit } = await setUp(t);
  submit(1);
  submit(2);
  assert.equal(quick.interrupts, 1);
  t.mock.timers.tick(400);
  await ready();
  assert.ok(quick.isTerminated);
  assert.deepEqual(idsOf(workers[2]), [2]);
});

test("an abandoned job does not come back when its worker dies", async (t) => {
  const { quick, workers, ready, submit } = await setUp(t);
  submit(1);
  submit(2);
  quick.die();
  await ready();
  assert.deepEqual(workers.slice(2).map(idsOf), [[2]]);
});

test("a job that is still wanted runs again with the attachments, three times in all", async (t) => {
  const { supplies, quick, workers, ready, heard, submit } = await setUp(t);
  supplies.attachments.set("sample", [1, 2]);
  submit(1);
  finish(quick);
  for (let death = 0; death < 3; death++) {
    const types = workers.at(-1).requests.map(({ type }) => type);
    assert.deepEqual(types, ["start", "attach", "run"]);
    workers.at(-1).die();
    await ready();
  }
  assert.match(heard[1], /^failed: .*keeps stopping \(out of memory\)/);
  assert.equal(heard[2], "settled");
});

test("after any mix of orders, replies, deaths and waits, the newest order is final", async (t) => {
  const { workers, ready, heard, submit } = await setUp(t);
  const roll = dice(3);
  const answered = new Map();
  const busy = () =>
    workers.filter((each) => !each.isTerminated && each.jobs.length > (answered.get(each) ?? 0));
  const answer = (worker) => {
    answered.set(worker, worker.jobs.length);
    const isInterrupted = worker.requests.at(-1).type === "interrupt";
    if (isInterrupted && roll(2)) worker.reply({ type: "abandoned" });
    else finish(worker);
  };
  let newest = 0;
  for (let round = 0; round < 300; round++) {
    heard.length = 0;
    let deathsLeft = 2;
    for (let moves = roll(12); moves > 0; moves--) {
      const [move, worker] = [roll(5), busy()[roll(2)]];
      if (move === 0) submit(++newest, { basis: `basis ${roll(3)}`, isHeld: roll(2) === 0 });
      else if (move === 1) t.mock.timers.tick(roll(500));
      else if (move === 2) await ready();
      else if (move === 3 && worker && deathsLeft-- > 0) worker.die();
      else if (worker) answer(worker);
    }
    submit(++newest, { basis: `basis ${roll(3)}` });
    for (await ready(); busy().length > 0; await ready()) answer(busy()[0]);
    const shown = heard.filter((word) => word !== "settled").map((word) => word.split(" ")[1]);
    assert.deepEqual(
      shown,
      shown.toSorted((a, b) => a - b),
    );
    assert.deepEqual(heard.slice(-2), [`final ${newest}`, "settled"]);
  }
});

test("a cancelled task is not run again when its worker dies", async (t) => {
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const { supplies, workers, ready } = fakeSupplies();
  const cancel = new AbortController();
  const task = new TaskQueue(supplies).run({ modelId: 1 }, { signal: cancel.signal });
  await ready();
  cancel.abort(new Error("cancelled"));
  workers[0].die();
  await ready();
  assert.deepEqual(workers.map(idsOf), [[1], []]);
  await assert.rejects(task, /cancelled/);
});
