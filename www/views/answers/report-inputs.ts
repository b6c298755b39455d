// The report's account of the problem and of its baseline, as tables and sentences.

import { inputsOf } from "../../state/problem/inputs.ts";
import { inputWords } from "../../ui/input-words.ts";
import type { Used } from "./asked.ts";
import type { InputTable } from "./kind.ts";
import { definitionOf, kindOf } from "./kinds.ts";

export function inputTables(used: Used): InputTable[] {
  const own = kindOf(used.problem).report.inputs?.(used);
  if (own) return own;
  const rows = inputsOf(used.problem).map((input) => [
    input.label,
    inputWords(input, input.value, used.units),
  ]);
  return [{ title: "Inputs", headings: ["Input", "Value"], rows }];
}

/** A row for each input that both problems have, with different values. */
export function changedInputs(before: Used, now: Used): string[][] {
  const earlier = new Map(inputsOf(before.problem).map((input) => [input.id, input]));
  return inputsOf(now.problem).flatMap((input) => {
    const old = earlier.get(input.id);
    if (old?.label !== input.label || old.value === input.value) return [];
    return [[input.label, ...[old, input].map((each) => inputWords(each, each.value, now.units))]];
  });
}

function lossWords({ bad, today, units }: Used): string {
  const side = `${bad === "low" ? "Low" : "High"} values of the sum are the bad ones.`;
  return today === null
    ? `${side} It has no value today, so value at risk and expected shortfall are values of the sum itself.`
    : `${side} Losses are measured from today’s ${inputWords({ unit: "amount" }, today, units)}, and are not discounted.`;
}

export function assumptionsOf(used: Used): string[] {
  return [
    ...kindOf(used.problem).report.assumptions(used),
    used.units.unit === "decibels" &&
      "Decibels are of power, 10 log₁₀. The powers are added, and a mean level is that of the mean power.",
    definitionOf(used).gives === "loss" && lossWords(used),
    "The stated errors are those of the computation. They leave out any doubt about the inputs or the model.",
  ].filter((text) => typeof text === "string");
}
