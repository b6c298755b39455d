// The Answers view: probabilities, percentiles, tail means and stop-loss values of the user's sum.

import "./answers.css";
import { DESCRIBE } from "../../editor/action.ts";
import { Figure } from "../../figure/figure.ts";
import type { Plot, Series, Threshold } from "../../figure/plot.ts";
import {
  answers,
  isByPercent,
  QUESTIONS,
  type Question,
  rest,
} from "../../state/slices/answers.ts";
import { actionButton } from "../../ui/actions.ts";
import { button, fill, h } from "../../ui/dom.ts";
import { createNotes, type Note } from "../../ui/notes.ts";
import { PENS, type Pen } from "../../ui/pens.ts";
import { createTable, type TableCell } from "../../ui/table.ts";
import type { Page, View } from "../../ui/view.ts";
import { LAYOUTS } from "./axis.ts";
import type { Result } from "./compute.ts";
import { questionControls } from "./controls.ts";
import { plain, wholeDigits } from "./digits.ts";
import {
  amountText,
  errorText,
  footnoteOf,
  inUnit,
  labelOf,
  miss,
  sentenceOf,
  threshold,
  valueText,
} from "./wording.ts";

const SHADE: Pen = { id: "shade", label: "The cases asked about", color: "blue" };

const TABLE_DIGITS = 10;

const AXIS_LABELS = {
  linear: ["Value of the sum", "Density"],
  log: ["Value of the sum", "Density per decade"],
  decibels: ["Level of the sum, in dB", "Density per dB"],
};

/** The percentile at a place on the plot, read off its curve and rounded to a few digits of its tail. */
function percentAt({ exact, cdf }: NonNullable<Result["plot"]>, x: number): number {
  const p =
    cdf[
      Math.max(
        0,
        exact.x.findLastIndex((at) => at <= x),
      )
    ];
  const tail = Number(
    Math.max(1e-9, 100 * Math.min(p, 1 - p)).toPrecision(p < 0.1 || p > 0.9 ? 2 : 3),
  );
  return p < 0.5 ? tail : rest(tail);
}

function thresholdsOf(page: Page, { used, answers: found, plot }: Result): Threshold[] {
  const { shown, meant } = LAYOUTS[used.axis];
  if (!plot) return [];
  if (!isByPercent(used.question)) {
    const keys = used.question === "between" ? (["x", "upTo"] as const) : (["x"] as const);
    return keys.map((key) => ({
      label: `${key === "x" ? "Threshold" : "Other end"} at ${threshold(used[key], used)}`,
      x: shown(used[key]),
      move: (to) => page.update((state) => answers.set(state, { [key]: meant(to) })),
    }));
  }
  if (!("value" in found.percentile)) return [];
  const move = (to: number) =>
    page.update((state) => answers.set(state, { percent: percentAt(plot, to) }));
  const at = amountText(inUnit("percentile", found.percentile, used));
  return [
    { label: `${labelOf("percentile", used)} at ${at}`, x: shown(found.percentile.value), move },
  ];
}

function plotOf(page: Page, result: Result): Plot {
  const { used, plot } = result;
  const { shown } = LAYOUTS[used.axis];
  const answer = result.answers[used.question];
  const [across, up] = AXIS_LABELS[used.axis];
  const series: Series[] = [];
  if (plot)
    series.push(
      { shape: "area", pen: SHADE, ...plot.shaded, decoration: true },
      { shape: "line", pen: PENS.exact, ...plot.exact },
    );
  if (plot?.fentonWilkinson)
    series.push({ shape: "line", pen: PENS.fentonWilkinson, ...plot.fentonWilkinson });
  const isTailMean = used.question.endsWith("tail-mean") && "value" in answer;
  return {
    x: { label: across, symbol: "x", scale: used.axis === "log" ? "log" : "linear" },
    y: { label: up, min: 0, ceiling: plot && 1.5 * Math.max(...plot.exact.y) },
    series,
    rules: isTailMean ? [{ label: "Tail mean", x: shown(answer.value) }] : [],
    thresholds: thresholdsOf(page, result),
  };
}

function rowOf(page: Page, question: Question, { used, answers: found }: Result): TableCell[] {
  const label = labelOf(question, used);
  const choose = () => page.update((state) => answers.set(state, { question }));
  const attributes = {
    class: "question",
    "data-question": question,
    "aria-pressed": String(question === used.question),
  };
  const heading = { show: button(label, choose, attributes), value: label };
  const answer = found[question];
  if ("reason" in answer) return [heading, null, null, null, null];
  const shown = inUnit(question, answer, used);
  const rival = shown.log ? undefined : shown.fentonWilkinson;
  return [
    { ...heading, value: shown.unit ? `${label}, in dB` : label },
    {
      show: h("b", {}, valueText(shown, TABLE_DIGITS)),
      value: shown.log ? valueText(shown, TABLE_DIGITS) : shown.value,
    },
    {
      show: errorText(shown, TABLE_DIGITS),
      value: shown.log ? errorText(shown, TABLE_DIGITS) : shown.error,
    },
    rival === undefined
      ? null
      : { show: plain(rival, wholeDigits(rival, 6)) + shown.unit, value: rival },
    miss(shown) ?? (rival === undefined ? null : "within our error"),
  ];
}

function notesOf(result: Result, askedAxis: string, isFinal: boolean): Note[] {
  const texts = QUESTIONS.flatMap((question) => {
    const answer = result.answers[question];
    return "reason" in answer ? [`${labelOf(question, result.used)}: ${answer.reason}`] : [];
  });
  const isRough = Object.values(result.answers).some(
    (answer) => "value" in answer && answer.converged === false,
  );
  if (isFinal && isRough)
    texts.push("Some answers are less precise than was aimed at. Their stated errors still hold");
  if (!result.plot) texts.push("The sum is a constant, so it has no density to plot");
  const isCrowded =
    result.used.axis === "linear" && result.plot?.exact.x[0] === 0 && result.plot.cdf[3] > 0.2;
  if (isCrowded)
    texts.push("Much of the sum lies too near 0 for this axis to show. Choose the Log axis");
  if (askedAxis !== result.used.axis)
    texts.push("The sum can be 0 or less, so the axis stays linear");
  return texts.map((text) => ({ text }));
}

const view: View<Result> = {
  intro:
    "Probabilities, percentiles and tail means of your own sum, each with its error. Drag the threshold on the plot.",
  formulas: [
    {
      text: "The sum, of weighted lognormal terms and a constant:",
      tex: "S = c + \\sum_i w_i e^{X_i}, \\quad X_i \\sim N(\\mu_i, \\sigma_i^2)",
    },
    {
      text: "The percentile at p, or value at risk, and the mean of the tail above it, or expected shortfall:",
      tex: "P(S \\le q_p) = p, \\qquad E[S \\mid S > q_p]",
    },
    {
      text: "The stop-loss premium, which is also the payoff of a call struck at x:",
      tex: "E[(S - x)^+] = \\int_x^\\infty P(S > s)\\,ds",
    },
    {
      text: "Fenton–Wilkinson puts one lognormal of the same mean and variance in place of the random part T of the sum:",
      tex: "\\sigma^2 = \\ln\\left(1 + \\frac{\\operatorname{Var} T}{(E\\,T)^2}\\right), \\quad \\mu = \\ln E\\,T - \\frac{\\sigma^2}{2}",
    },
  ],
  mount(page) {
    const controls = questionControls(page);
    const sentence = h("p", { class: "answer", role: "status" });
    const figure = new Figure(page, {
      id: "answers-density",
      group: "answers",
      title: "The distribution of the sum",
      resample: true,
    });
    const table = createTable({ id: "answers", title: "All answers" });
    const moments = h("p", { class: "hint" });
    const notes = createNotes();
    const describe = actionButton(page, { ...DESCRIBE, label: "Describe your own sum" });
    describe.className = "primary";
    const lead = h("div", { class: "answers-lead" }, sentence, describe);
    return {
      controls: [controls.element],
      stage: [
        h("div", { class: "plots" }, lead, figure.element, table.element, moments, notes.element),
      ],
      show(result, state, isFinal) {
        const [start, value, end] = sentenceOf(result);
        const focused =
          table.element.querySelector<HTMLElement>(".question:focus")?.dataset.question;
        if (sentence.textContent !== start + value + end)
          fill(sentence, start, h("strong", {}, value), end);
        controls.show(result.used);
        figure.show(plotOf(page, result));
        const headings = [
          "Quantity",
          "Exact",
          "Error at most",
          "Fenton–Wilkinson",
          "Which would be",
        ];
        table.show(
          headings,
          QUESTIONS.map((question) => rowOf(page, question, result)),
        );
        table.element.querySelector<HTMLElement>(`[data-question="${focused}"]`)?.focus();
        moments.textContent = footnoteOf(result);
        notes.show(notesOf(result, answers.get(state).axis, isFinal));
      },
    };
  },
};

export default view;
