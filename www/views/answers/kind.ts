// What a kind of problem brings to Answers. Its sliders and its tornado come from its inputs
// (state/problem/inputs.ts), and its baseline from its questions, so it writes none of those.
//
// The page and the workers both load a kind, so loading it must not touch the document.

import type { Context } from "../../compute/context.ts";
import type { Plot } from "../../figure/plot.ts";
import type { LognormalSum } from "../../lib/sum.ts";
import type { Problem } from "../../state/problem/problem.ts";
import type { Page } from "../../ui/view.ts";
import type { Used } from "./asked.ts";
import type { Baseline } from "./baseline-sum.ts";
import type { Landmarks } from "./curves.ts";
import type { Language, Questions } from "./question.ts";

/** What every answer starts from. */
export interface Setting<P = Problem> {
  sum: LognormalSum;
  landmarks: Landmarks;
  used: Used<P>;
  /** Its problem may be of another kind. */
  before?: Baseline;
  /** Why a baseline that is kept is missing. */
  fault?: string;
}

export interface Pictures<P, Numbers> {
  /** Runs in the worker, in the rough pass and in the fine one. */
  compute(setting: Setting<P>, context: Context): Numbers;
  /** From the top. A figure whose `plot` gives nothing is hidden. */
  figures: {
    id: string;
    title: string;
    group?: string;
    legend?: boolean;
    plot(numbers: Numbers, used: Used<P>, page: Page): Plot | undefined;
  }[];
  /** Set to show the sum's own distribution too, above them. */
  withDistribution?: boolean;
}

/** The first cell of each row is its heading. */
export interface InputTable {
  title: string;
  headings: string[];
  rows: string[][];
}

export interface Kind<P = Problem, Numbers = unknown> {
  /** The first is asked in place of any question that is not among them. */
  questions: Questions<P>;
  /** By default, the sum's distribution alone. */
  pictures?: Pictures<P, Numbers>;
  /** Opens the line under the table. */
  footnote?(used: Used<P>): string;
  report: {
    title: string;
    /** By default, one table of the inputs that have sliders. */
    inputs?(used: Used<P>): InputTable[];
    assumptions(used: Used<P>): string[];
  };
  /** By default, a program spells out the model's fields. */
  program?: {
    /** The functions that JavaScript imports. Python and Rust call them by their full paths. */
    imports: string[];
    /** The statements, not indented, that put the problem's sum in `variable`. */
    sum(problem: P, language: Language, variable: string): string[];
  };
}
