import * as wasm from "../../generated/engine/engine.js";
import { type Plan, readPlan } from "../paths.ts";
import { engine } from "../runtime/engine.ts";

/** Draws of a plan's value at its start and at the end of each period. It stays at 0 once it has run out. */
export function samplePaths(plan: Plan, count: number, seed: number): number[][] {
  const checked = readPlan(plan);
  return engine.call(() => wasm.samplePaths(checked, count, seed));
}
