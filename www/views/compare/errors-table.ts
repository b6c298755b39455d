// The estimators, best first: each one's largest error on the plot, beside the paper's measure.

import { ROUNDING } from "../../compute/curves.ts";
import { formatMiss } from "../../figure/series.ts";
import { display } from "../../state/settings.ts";
import type { State } from "../../state/state.ts";
import { formatScientific } from "../../state/text.ts";
import { isInDecibels } from "../../state/units.ts";
import { h, setText } from "../../ui/dom.ts";
import { cssColor, PENS, swatch } from "../../ui/pens.ts";
import { createTable, type TableCell } from "../../ui/table.ts";
import type { Page } from "../../ui/view.ts";
import type { Comparison, Estimate } from "./compute.ts";
import { PRINTED_ERRORS } from "./presets.ts";

const LARGEST = "The largest error is a share of the exact curve’s peak.";
const L2 = "L² is the paper’s measure, which stops at the mean.";
const WHY_THEY_DIFFER =
  "The paper’s figures differ because its integrals are rough, by up to 30%, and it simulated " +
  "its Hermite coefficients: choose Simulated, under “More estimators and settings”, to see that noise.";

/** A bar is empty at a miss this many powers of ten below the peak, and full at the peak itself. */
const BAR_DECADES = 8;

function missCell({ name, miss }: Estimate, isBest: boolean): TableCell {
  if (!miss) return null;
  const { share } = miss;
  const text = share < ROUNDING ? "none" : formatMiss(share);
  const bar = h(isBest ? "b" : "span", { class: "miss" }, text);
  const length = Math.min(Math.max(1 + Math.log10(share) / BAR_DECADES, 0.02), 1);
  bar.style.setProperty("--length", `${Math.round(100 * length)}%`);
  bar.style.setProperty("--pen", cssColor(PENS[name]));
  return { show: bar, value: share };
}

const scientific = (value: number | undefined, digits: number): TableCell =>
  value === undefined ? null : { show: formatScientific(value, digits), value };

export function errorsTable(page: Page): {
  element: HTMLElement;
  show(result: Comparison, state: State): void;
} {
  const table = createTable({ id: "l2-errors", title: "Errors" });
  const remark = h("p", { class: "hint" });
  let places: string[] = [];
  const element = h("div", { id: "ranking" }, table.element, remark);
  return {
    element,
    show({ estimates }, state) {
      element.hidden = estimates.every(({ refusal }) => refusal);
      const preset = display.get(state).preset ?? "";
      const hasL2 = !isInDecibels(state);
      const printed = hasL2 && Object.hasOwn(PRINTED_ERRORS, preset) && PRINTED_ERRORS[preset];
      const shareOf = ({ miss }: Estimate) =>
        miss ? Math.min(Math.max(miss.share, ROUNDING), Number.MAX_VALUE) : Infinity;
      const ranked = estimates.toSorted((a, b) => shareOf(a) - shareOf(b) || 0);
      // The rows keep their places until a drag ends.
      if (!page.isHeld) places = ranked.map(({ name }) => name);
      const rows = ranked
        .toSorted((a, b) => places.indexOf(a.name) - places.indexOf(b.name))
        .map((estimate): TableCell[] => {
          const pen = PENS[estimate.name];
          return [
            { show: [swatch(pen), pen.label], value: pen.label },
            ...(hasL2 ? [scientific(estimate.l2, 4)] : []),
            ...(printed ? [scientific(printed[estimate.name], 3)] : []),
            missCell(estimate, estimate === ranked[0]),
          ];
        });
      const headings = [hasL2 && "L² error", printed && "Paper", "Largest error"];
      table.show(["Estimator", ...headings.flatMap((heading) => heading || [])], rows);
      setText(remark, [LARGEST, hasL2 && L2, printed && WHY_THEY_DIFFER].filter(Boolean).join(" "));
    },
  };
}
