// The Answers view in the worker: the answers in words, their picture, and the terms' contributions.

import { notableAtoms } from "../../compute/atoms.ts";
import type { Context, Steps } from "../../compute/context.ts";
import { termCount } from "../../state/model.ts";
import type { State } from "../../state/state.ts";
import { messageOf } from "../../state/text.ts";
import { type Used, usedFor } from "./asked.ts";
import {
  areTermsDistinct,
  type BarWords,
  barWords,
  contributionsOf,
  tailOf,
  termMeans,
} from "./contributions.ts";
import { type Fit, fitsOf } from "./fits.ts";
import { kindOf, showsDistribution } from "./kinds.ts";
import { type Picture, pictureOf } from "./picture.ts";
import { answer, answerByFit, orNothing, rowsOf } from "./quantities.ts";
import type { Answer } from "./question.ts";
import { type RowWords, rowWords } from "./rows.ts";
import { settingOf } from "./setting.ts";
import { footnoteOf, returnLevelWords, type Sentence, sentenceOf } from "./wording.ts";

/** For more terms than this, contributions can take long, so they wait to be asked for. */
const MOST_UNASKED_TERMS = 100;

export interface Result {
  used: Used;
  /** The answer to the question that is asked. */
  answer: Answer;
  sentence: Sentence;
  /** The fits that are on show. */
  fits: Fit[];
  /** The baseline's name, if there is one. */
  baseline?: string;
  rows: RowWords[];
  footnote: string;
  notes: string[];
  /** Whether some answer has not converged. */
  isRough: boolean;
  /** Whether a gesture was under way. The slower parts wait for its end. */
  isHeld: boolean;
  /** The picture of the distribution. There is none for a constant. */
  picture?: Picture;
  /** The numbers of the pictures that the kind of problem brings. */
  ownPictures?: unknown;
  /** They come last, since they can take longer than all the rest. */
  bars?: BarWords | "pending" | "on-request";
}

const hasNotConverged = (found?: Answer) =>
  found !== undefined && "value" in found && found.converged === false;

export default function* compute(state: State, context: Context): Steps<Result> {
  const setting = settingOf(state, context);
  const { sum, landmarks, used, before, fault } = setting;
  const found = [];
  for (const question of rowsOf(used)) {
    yield 0.2 + found.length / 20;
    found.push({
      question,
      now: answer(question, used, sum),
      before: before && answer(question, usedFor(before.state, used), before.sum),
    });
  }
  const isRough = found.some((each) => hasNotConverged(each.now) || hasNotConverged(each.before));

  yield 0.5;
  const { fitted, unfitted } = fitsOf(context, { ...used, fenton: used.fenton || isRough });
  const fitSums = fitted.map((each) => each.sum);
  const fits = fitted.map((each) => each.fit);
  const rows = found.map((each) => {
    const byFits = fitSums.map((fit) => answerByFit(each.question, used, fit));
    return rowWords({ ...each, byFits }, used);
  });
  const asked = found.findIndex(({ question }) => question === used.question);
  const refusals = found.flatMap(({ now }, row) =>
    "reason" in now ? `${rows[row].label.show}: ${now.reason}` : [],
  );
  const result: Result = {
    used,
    answer: found[asked].now,
    sentence: sentenceOf(found[asked].now, rows[asked], used, { fits, baseline: before?.name }),
    fits,
    baseline: before?.name,
    rows,
    footnote: footnoteOf(context, setting, found, unfitted),
    notes: fault ? [...refusals, fault] : refusals,
    isRough,
    isHeld: context.isHeld,
  };

  yield 0.6;
  const isConstant = !(landmarks.least < landmarks.most) && notableAtoms(sum).length < 2;
  result.ownPictures = kindOf(used.problem).pictures?.compute(setting, context);
  if (!showsDistribution(used.problem) || isConstant) return result;
  result.picture = pictureOf(context, setting, fitSums);
  result.footnote = returnLevelWords(result.picture) + result.footnote;
  const hasParts = used.problem.kind === "terms" && areTermsDistinct(state.model);
  const tail = hasParts && orNothing(() => tailOf(sum, used));
  if (!tail) return result;
  if (termCount(state.model) > MOST_UNASKED_TERMS && !used.manyBars)
    return { ...result, bars: "on-request" };
  if (context.quick || context.isHeld) return { ...result, bars: "pending" };
  context.show({ ...result, bars: "pending" });
  yield 0.7;
  try {
    const means = context.memo("contributions", tail, () => termMeans(sum, tail));
    return { ...result, bars: barWords(contributionsOf(means, state, used, tail), used) };
  } catch (error) {
    return { ...result, notes: [...result.notes, `No contributions: ${messageOf(error)}`] };
  }
}
