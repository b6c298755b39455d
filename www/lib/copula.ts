import { copulaStrength as strength } from "../generated/engine/engine.js";
import { type Copula, readCopula } from "./model.ts";
import { engine } from "./runtime/engine.ts";

/** A copula's parameter and its Kendall's τ, from either one. */
export function copulaStrength(copula: Copula): { theta: number; tau: number } {
  const fields = readCopula(copula, "copula");
  return engine.call(() => strength(fields));
}
