// Ordinary questions that are hard for the engine, each against its budget.

import { readFileSync } from "node:fs";
import { LognormalSum, type Model } from "../www/lib/index.ts";
import { median, rounded, table, times } from "./measure.ts";

const REPEATS = 3;

interface Question {
  name: string;
  model: Model;
  question: "quantile" | "upperTailMean" | "upperContributions" | "sf";
  argument: number | number[];
  /** The budget. */
  units: number;
}

const QUESTIONS: Question[] = JSON.parse(
  readFileSync(new URL("../tests/reference/slow.json", import.meta.url), "utf8"),
);

/** Asks a new model, and says whether every answer converged. */
function ask({ model, question, argument }: Question): boolean {
  const sum = new LognormalSum(model);
  const isConverged = [argument].flat().every((each) => sum[question](each).converged);
  sum.free();
  return isConverged;
}

/** The table of their times, with a `unit` of this many milliseconds. */
export function questionsTable(unit: number): string {
  const row = (entry: Question) => {
    const ms = median(times(() => ask(entry), REPEATS));
    return [
      entry.name,
      `\`${entry.question}(${JSON.stringify(entry.argument)})\``,
      ask(entry) ? "yes" : "no",
      rounded(ms),
      rounded(ms / unit),
      String(entry.units),
    ];
  };
  const header = ["Model in `slow.json`", "Question", "Converged", "ms", "Units", "Budget"];
  return table(header, QUESTIONS.map(row));
}
