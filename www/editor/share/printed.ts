// What a generated program computes and prints, in any language: the table that Answers shows.

import type { Context } from "../../compute/context.ts";
import type { LognormalSum } from "../../lib/sum.ts";
import type { Model } from "../../state/model.ts";
import type { Problem } from "../../state/problem/problem.ts";
import type { Question } from "../../state/slices/answers.ts";
import type { State } from "../../state/state.ts";
import { tidy } from "../../state/text.ts";
import { toDecibels } from "../../state/units.ts";
import { type Used, usedFor } from "../../views/answers/asked.ts";
import { definitionOf, isByValue, kindOf } from "../../views/answers/kinds.ts";
import { phrasesOf } from "../../views/answers/phrases.ts";
import { answer, rowsOf } from "../../views/answers/quantities.ts";
import type { Language, MethodCall, OwnCall } from "../../views/answers/question.ts";
import { shownAs } from "../../views/answers/rows.ts";
import { settingOf } from "../../views/answers/setting.ts";
import { quoted } from "./literals.ts";

/** The functions that a program may define, as JavaScript names them. */
const HELPERS = [
  "fromDecibels",
  "fall",
  "rise",
  "discounted",
  "show",
  "showProbability",
  "showLevel",
] as const;

type Helper = (typeof HELPERS)[number];

interface Line {
  label: string;
  call: MethodCall | OwnCall;
  /** Whether the call's arguments are written as levels in dB. */
  takesLevels: boolean;
  /** Turns the answer into a loss: its fall below today's value, or its rise above it. */
  loss?: { helper: Helper; today: number };
  show: Helper;
}

/** One sum, and what is printed about it. */
export interface Section {
  /** The baseline's name. The present sum has none. */
  baseline?: string;
  problem: Problem;
  model: Model;
  names: readonly string[];
  lines: Line[];
}

export interface Program {
  sections: Section[];
  isInDecibels: boolean;
}

/** A question that the engine refuses has no line, since it would stop the program. */
function lineOf(question: Question, used: Used, sum: LognormalSum): Line[] {
  const found = answer(question, used, sum);
  if ("reason" in found) return [];
  const definition = definitionOf(used, question);
  const { gives, logMethod } = definition;
  const label = definition.label(phrasesOf(used));
  const call = definition.call(used);
  const takesLevels = used.units.unit === "decibels" && isByValue({ ...used, question });
  if (found.log && logMethod && "method" in call) {
    const logCall = { ...call, method: logMethod };
    return [{ label: `${label}, its natural logarithm`, call: logCall, takesLevels, show: "show" }];
  }
  if (gives === "probability") return [{ label, call, takesLevels, show: "showProbability" }];
  const show = shownAs(question, found, used).isInDecibels ? "showLevel" : "show";
  if (gives !== "loss" || used.today === null) return [{ label, call, takesLevels, show }];
  const loss = { helper: used.bad === "low" ? "fall" : "rise", today: used.today } as const;
  return [{ label, call, takesLevels, loss, show }];
}

/** The question that is asked comes first, and then the rest of its table. */
export function programOf(state: State, context: Context): Program {
  const { sum, used, before } = settingOf(state, context);
  const questions = [...new Set([used.question, ...rowsOf(used)])];
  const section = (of: State, sum: LognormalSum, baseline?: string): Section => ({
    baseline,
    problem: usedFor(of, used).problem,
    model: of.model,
    names: of.names,
    lines: questions.flatMap((question) => lineOf(question, usedFor(of, used), sum)),
  });
  const earlier = before ? [section(before.state, before.sum, before.name)] : [];
  return {
    sections: [section(state, sum), ...earlier],
    isInDecibels: used.units.unit === "decibels",
  };
}

/** How one language writes what all the programs do. */
export interface Dialect {
  language: Language;
  number(value: number): string;
  /** A helper's name in the language's own case. */
  name(helper: Helper): string;
  /** The definition of each helper. */
  helpers: Record<Helper, string[]>;
  /** Asks the sum in this variable for an estimate. */
  ask(variable: string, method: string, args: string[]): string;
}

/** A layer's limit is a difference, and so has no level. */
const isLevel = ({ takesLevels, call }: Line, value: number, place: number) =>
  takesLevels && value > 0 && !("method" in call && call.method === "layer" && place === 1);

/** The definitions of the helpers that the program calls, and of no others. */
export function helpersOf({ sections }: Program, dialect: Dialect): string[][] {
  const called = sections
    .flatMap(({ lines }) => lines)
    .flatMap((line) => [
      line.show,
      line.loss?.helper,
      "args" in line.call &&
        line.call.args.some((value, place) => isLevel(line, value, place)) &&
        "fromDecibels",
      "args" in line.call && (line.call.discount ?? 1) !== 1 && "discounted",
    ]);
  return HELPERS.filter((helper) => called.includes(helper)).map((name) => dialect.helpers[name]);
}

/** The statements with which a kind of problem makes its sum, unless it spells out its model. */
export const ownSum = ({ problem }: Section, variable: string, { language }: Dialect) =>
  kindOf(problem).program?.sum(problem, language, variable);

function estimateCode(line: Line, variable: string, dialect: Dialect): string {
  const { call } = line;
  const { number, name } = dialect;
  if ("solve" in call) return call.code(dialect.language, variable);
  const args = call.args.map((value, place) =>
    isLevel(line, value, place)
      ? `${name("fromDecibels")}(${number(tidy(toDecibels(value)))})`
      : number(value),
  );
  const asked = dialect.ask(variable, call.method, args);
  const { discount = 1 } = call;
  return discount === 1 ? asked : `${name("discounted")}(${asked}, ${number(discount)})`;
}

/** The call that prints a line. */
export function printing(line: Line, variable: string, dialect: Dialect): string {
  const { label, loss, show } = line;
  const { number, name } = dialect;
  const asked = estimateCode(line, variable, dialect);
  const result = loss ? `${name(loss.helper)}(${asked}, ${number(loss.today)})` : asked;
  return `${name(show)}(${quoted(label)}, ${result})`;
}

/** Printed above a baseline's answers. */
export const baselineHeading = (name: string) => quoted(`The baseline, “${name}”`);

export const DECIBELS_REMARK =
  "The sum is of powers. Each mu and sigma is a figure in dB times ln(10) / 10.";
