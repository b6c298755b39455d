// The picture of two terms together: contours and draws, and the curve on which they add up to x.

import { largest } from "../../compute/curves.ts";
import { Figure } from "../../figure/figure.ts";
import type { Axis, Mark, Plot, Series } from "../../figure/plot.ts";
import { type PairLaw, type Path, pairLaw } from "../../lib/unstable/pair.ts";
import { lowestRho, termCount, termName } from "../../state/model.ts";
import { display, settings } from "../../state/settings.ts";
import { compare } from "../../state/slices/compare.ts";
import type { State } from "../../state/state.ts";
import { units } from "../../state/units.ts";
import { assign, h, setText } from "../../ui/dom.ts";
import { iconButton } from "../../ui/icons.ts";
import type { Pen } from "../../ui/pens.ts";
import type { Page } from "../../ui/view.ts";
import { medianOf, type Pair, type PairTerm, pairOf } from "./pair.ts";
import { describePair } from "./wording.ts";

const ID = "joint";

const DRAWS: Pen = { id: "draws", label: "Draws", color: "grey", width: 1.1, opacity: 0.6 };
const CONTOUR: Pen = { id: "contour", label: "", color: "violet", width: 1.5 };
const CURVE: Pen = { id: "curve", label: "Adds up to x", color: "blue", width: 1.6 };
const MASS: Pen = {
  id: "mass",
  label: "Mass on the curve",
  color: "blue",
  width: 18,
  opacity: 0.35,
};

/** The shares of the law inside its contours. */
const SHARES = [0.5, 0.8, 0.95];
const SHOWN_DRAWS = 500;
/** Both axes run this many of the larger σ either way, so that a wider term looks wider. */
const AXIS_SIGMAS = 3.2;
/** The band on the curve is at most this many times as wide as on the curve through the medians. */
const WIDEST_BAND = 2;

function path(shape: Series["shape"], pen: Pen, { x, y }: Path): Series {
  return { shape, pen, x: x.map(Math.exp), y: y.map(Math.exp), unlisted: true };
}

function axisOf(term: PairTerm, sigma: number, state: State): Axis {
  const name = termName(state.names, term.index);
  const away = (sigmas: number) => Math.abs(medianOf(term)) * Math.exp(sigmas * sigma);
  return {
    label: term.weight < 0 ? `${name}, subtracted` : name,
    symbol: name,
    scale: "log",
    perDecade: true,
    measures: "sum",
    min: away(-AXIS_SIGMAS),
    max: away(AXIS_SIGMAS),
    core: [away(-2), away(2)],
    key: term.index,
  };
}

/** The share inside a contour, written at its rightmost point. */
function shareMark({ x, y }: Path, share: number): Mark {
  const index = x.indexOf(Math.max(...x));
  const label = `${100 * share}%`;
  return { x: Math.exp(x[index]), y: Math.exp(y[index]), label, pen: CONTOUR, dot: false };
}

/** The most mass per length on the curve through both medians: the scale for every other curve. */
function usualMassOf({ model, total, usualTotal }: Pair, law: PairLaw): number {
  const { alongCurve } = total === usualTotal ? law : pairLaw(model, usualTotal, [], 1);
  return largest(alongCurve);
}

function jointPlot(pair: Pair, law: PairLaw, state: State): Plot {
  const { terms } = pair;
  const { contours, draws, curve, alongCurve } = law;
  const usualMass = usualMassOf(pair, law);
  const sigma = Math.max(...terms.map((term) => term.sigma));
  const shown = { x: draws.x.slice(0, SHOWN_DRAWS), y: draws.y.slice(0, SHOWN_DRAWS) };
  const sizes = alongCurve.map((mass) => Math.min(mass / usualMass, WIDEST_BAND) || 0);
  const contour = (line: Path, index: number) =>
    path("line", { ...CONTOUR, label: `Contour around ${100 * SHARES[index]}%` }, line);
  const outermost = SHARES.length - 1;
  return {
    x: axisOf(terms[0], sigma, state),
    y: axisOf(terms[1], sigma, state),
    scatter: true,
    series: [
      path("points", DRAWS, shown),
      ...contours.map(contour),
      { ...path("line", MASS, curve), sizes },
      path("line", CURVE, curve),
    ],
    marks: [shareMark(contours[outermost], SHARES[outermost])],
  };
}

/** Whether the joint law is on show: as a part of a lesson or a slide, or because a pair was chosen. */
export function showsJoint(state: State): boolean {
  const { presentation, embed, lesson, focus } = display.get(state);
  if (focus && (presentation || embed || lesson)) return focus.parts.includes(ID);
  return !presentation && compare.get(state).pair !== null;
}

/**
 * A pair's law takes only a millisecond or so, whatever the sum. So it is computed here and not in a
 * worker, and keeps up with a drag even where the density cannot.
 */
export function jointFigure(page: Page): HTMLElement {
  const close = iconButton("close", "Close the joint law", () =>
    page.update((state) => compare.set(state, { pair: null, pairTotal: null })),
  );
  const figure = new Figure(page, { id: ID, title: "Two terms together", legend: false });
  const { element } = figure;
  const reading = h("p", { class: "reading" });
  close.classList.add("close");
  element.querySelector(".figure-tools")?.append(close);
  element.append(reading);
  let drawn = "";
  let frame = 0;

  function draw(pair: Pair, state: State): void {
    let law: PairLaw;
    try {
      law = pairLaw(pair.model, pair.total, SHARES, settings.get(state).seed);
    } catch {
      // The whole sum is then impossible too, and the page says why.
      return;
    }
    figure.show(jointPlot(pair, law, state));
    setText(reading, describePair(pair, law, state));
  }

  page.watch((state) => {
    const pair = pairOf(state);
    assign(element, { hidden: !pair });
    const wasClosed = element.classList.contains("closed");
    element.classList.toggle("closed", !showsJoint(state));
    // In one column it opens below the density, and might not be seen.
    const isWholeView = !document.documentElement.classList.contains("focused");
    if (wasClosed && showsJoint(state) && isWholeView) element.scrollIntoView({ block: "nearest" });
    const isImpossible = (state.model.rho ?? 0) < lowestRho(state.model);
    if (!pair || !showsJoint(state) || isImpossible) return;
    const { names, model } = state;
    const inputs = [pair, names, termCount(model), settings.get(state).seed, units.get(state)];
    if (JSON.stringify(inputs) === drawn) return;
    drawn = JSON.stringify(inputs);
    // The workers are set going first.
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => draw(pair, state));
  });
  return element;
}
