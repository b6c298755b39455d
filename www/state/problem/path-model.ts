// The model of a plan or of an average, and their faults in the user's words.

import { modelOfAverage, modelOfPlan } from "../../lib/paths.ts";
import type { InputError } from "../../lib/runtime/errors.ts";
import type { Model } from "../model.ts";
import { formatCount, messageOf } from "../text.ts";
import { type LabelledPlace, unitOf } from "./measures.ts";
import {
  averageEntries,
  libraryAverage,
  libraryPlan,
  MOST_PERIODS,
  periodName,
  planEntries,
  planYears,
  stageName,
} from "./paths.ts";
import type { Path, StatedAverage, StatedPlan } from "./problem.ts";

type Entry = Pick<LabelledPlace<Path>, "id" | "label" | "measure" | "value">;

/** The library knows one signed payment, where the user gives a kind of stage and an amount. */
function checkPlan(plan: StatedPlan): void {
  const periods = Math.round(planYears(plan) * plan.perYear);
  if (periods > MOST_PERIODS) {
    throw new Error(
      `A plan can have at most ${formatCount(MOST_PERIODS)} payments, and one each ${periodName(plan)} for ${planYears(plan)} years makes ${formatCount(periods)}`,
    );
  }
  let hasDrawn = false;
  for (const [index, { kind, amount }] of plan.stages.entries()) {
    const name = stageName(plan, index);
    if (amount < 0) throw new Error(`${name}: the amount is ${amount}, but must be 0 or more`);
    if (amount > 0 && kind === "deposit" && hasDrawn)
      throw new Error(
        `${name}: a deposit may not follow a withdrawal, since running out would then not be final`,
      );
    hasDrawn ||= amount > 0 && kind === "withdrawal";
  }
}

/** The library knows a list of times, where the user gives a maturity and a number of dates. */
function checkAverage({ maturity, dates }: StatedAverage): void {
  if (maturity <= 0) throw new Error(`The maturity is ${maturity}, but must be above 0`);
  if (!Number.isInteger(dates) || dates < 1 || dates > MOST_PERIODS) {
    throw new Error(
      `The number of dates is ${dates}, but must be a whole number from 1 to ${formatCount(MOST_PERIODS)}`,
    );
  }
}

/** The id of the input that one of the library's errors is about. */
function inputAtFault({ field, index = 0, message }: InputError): string | undefined {
  const [, ofStage] = /^stages\[\d+\]\.(\w+)/.exec(message) ?? [];
  if (!ofStage) return field;
  return `${ofStage === "payment" ? "amount" : ofStage}-${index + 1}`;
}

function pathFault(entries: Entry[], error: InputError): Error {
  const entry = entries.find(({ id }) => id === inputAtFault(error));
  if (!entry || !error.detail) return new Error(messageOf(error));
  const scale = unitOf(entry.measure) === "%" ? ", as a fraction," : "";
  return new Error(`${entry.label}${scale} ${error.detail}`);
}

export function modelOfPath(path: Path): Model {
  const entries: Entry[] = path.kind === "plan" ? planEntries(path) : averageEntries(path);
  const empty = entries.find(({ value }) => !Number.isFinite(value));
  if (empty) throw new Error(`${empty.label} needs a number`);
  if (path.kind === "plan") checkPlan(path);
  else checkAverage(path);
  try {
    return path.kind === "plan"
      ? modelOfPlan(libraryPlan(path))
      : modelOfAverage(libraryAverage(path));
  } catch (error) {
    throw pathFault(entries, error as InputError);
  }
}
