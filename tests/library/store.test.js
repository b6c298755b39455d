import assert from "node:assert/strict";
import { test } from "node:test";
import { initialState } from "../../www/state/state.ts";
import { Store } from "../../www/state/store.ts";

test("a listener that throws is reported, and stops no other", () => {
  const events = [];
  globalThis.reportError = (error) => events.push(error.message);
  const store = new Store(initialState);
  store.subscribe(() => {
    throw new Error("failed");
  });
  store.subscribe(() => events.push(store.state.view));
  store.update((state) => ({ ...state, view: "tails" }));
  assert.deepEqual(events, ["failed", "tails"]);
});
