// One bar of the tornado: the question solved again with one input a step down, and a step up.

import { type Context, watchedSum } from "../../../compute/context.ts";
import { shownProblem, withProblem } from "../../../state/problem/current.ts";
import { type Input, inputsOf, withInput } from "../../../state/problem/inputs.ts";
import type { State } from "../../../state/state.ts";
import { messageOf } from "../../../state/text.ts";
import { inputWords } from "../../../ui/input-words.ts";
import { type Used, usedFor } from "../asked.ts";
import { answer } from "../quantities.ts";
import type { Answer, Known } from "../question.ts";
import { answerWords, shownAs, type Words } from "../rows.ts";

export interface Order {
  state: State;
  used: Used;
  /** The answer with every input as it is. */
  centre: Known;
  id: string;
}

export interface End {
  input: Words;
  answer: Words;
  /** From the centre, on the scale of the answer. It is 0 where the errors could hide it. */
  change: number;
  /** Why there is no answer, as when a correlation would make the matrix impossible. */
  reason?: string;
}

export interface Bar {
  id: string;
  label: string;
  step: string;
  down: End;
  up: End;
  width: number;
}

/** Enough for the four digits that a bar's ends show. A route that is rougher by default stays so. */
const TOLERANCE = 1e-5;

/** The digits of a moved input, which is seldom a round figure. */
const MOVED_DIGITS = 5;

function answerWith({ state, used, id }: Order, value: number, tolerance: number): Answer {
  try {
    const moved = withProblem(state, withInput(shownProblem(state), id, value));
    const sum = watchedSum(moved.model, { tolerance });
    const found = answer(used.question, usedFor(moved, used), sum);
    sum.free();
    return found;
  } catch (error) {
    return { reason: messageOf(error) };
  }
}

function changeFrom(centre: Known, found: Known, used: Used): number {
  const [from, to] = [centre, found].map((each) => shownAs(used.question, each, used));
  const change = from.scale(found.value) - from.value;
  return Number.isFinite(change) && Math.abs(change) > from.error + to.error ? change : 0;
}

export default function tornadoBar(order: Order, context: Context): Bar {
  const { state, centre, id } = order;
  const used = { ...order.used, allDigits: false };
  const input = inputsOf(shownProblem(state)).find((each) => each.id === id) as Input;
  const tolerance = Math.max(TOLERANCE, context.sum.tolerance);
  const [down, up] = input.moved.map((value): End => {
    const found = value === input.value ? centre : answerWith(order, value, tolerance);
    return {
      input: { show: inputWords(input, value, used.units, MOVED_DIGITS), value },
      answer: answerWords(used.question, found, used).exact,
      ...("reason" in found
        ? { change: 0, ...found }
        : { change: changeFrom(centre, found, used) }),
    };
  });
  const width = Math.max(0, down.change, up.change) - Math.min(0, down.change, up.change);
  // A step of 10% of a percentage would otherwise be read as ten percentage points.
  const isShareOfPercent = input.unit === "%" && input.stepWords.endsWith("%");
  const whole = isShareOfPercent
    ? ` of ${inputWords(input, input.value, used.units, MOVED_DIGITS)}`
    : "";
  return { id, label: input.label, step: input.stepWords + whole, down, up, width };
}
