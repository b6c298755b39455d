import { formatCount, formatNumber } from "../../../state/text.ts";
import { h, setText } from "../../../ui/dom.ts";
import { boundedCell, logCell, numberCell, simulatedCell } from "../../../ui/log-cells.ts";
import { PENS, type Pen, swatch } from "../../../ui/pens.ts";
import { createTable, type TableCell } from "../../../ui/table.ts";
import type { TiltedTerm } from "./compute.ts";
import { type MeanRow, MOST_TERMS, POWERS } from "./rows.ts";
import { forEach, LAWS, SAMPLERS } from "./term.ts";

interface Shown {
  elements: HTMLElement[];
  show(result: TiltedTerm): void;
}

const penCell = (pen: Pen, isBest = false): TableCell => ({
  show: [swatch(pen), isBest ? h("b", {}, pen.label) : pen.label],
  value: pen.label,
});

/** The tables beside the plots, for the chosen θ. */
export function summaryTables(): Shown {
  const moments = createTable({ id: "tilted-moments", title: "The tilted term" });
  const samplers = createTable({ id: "acceptance-rates", title: "How often each sampler accepts" });
  return {
    elements: [moments.element, samplers.element],
    show(result) {
      const momentRow = (name: TableCell, { mean, variance }: TiltedTerm["moments"]["exact"]) => [
        name,
        numberCell(mean, 5),
        numberCell(variance, 5),
      ];
      moments.show(
        ["Law", "Mean", "Variance"],
        [
          momentRow(penCell(PENS.exact), result.moments.exact),
          ...Object.values(
            forEach(LAWS, (law) => momentRow(penCell(LAWS[law]), result.moments[law])),
          ),
        ],
      );
      const samplerRows = forEach(SAMPLERS, (name) => {
        const { rate, accepted } = result.samplers[name];
        return [
          penCell(SAMPLERS[name], name === result.best),
          numberCell(rate, 3),
          { show: formatCount(accepted), value: accepted },
        ];
      });
      samplers.show(
        ["Sampler", "Rate", `Of ${formatCount(result.proposals)}`],
        Object.values(samplerRows),
      );
    },
  };
}

const EXACT_ALONE = `Laplace’s approximation is shown too for up to ${MOST_TERMS.simulation} terms with no copula.`;

/** E[S^k exp(−θS)], which is where the other terms and their dependence come in. */
export function transformTable(): Shown {
  const table = createTable({ id: "sum-transform", title: "The same transform for the whole sum" });
  const remark = h("p", { class: "hint" });
  return {
    elements: [h("div", {}, table.element, remark)],
    show({ transforms }) {
      setText(remark, transforms.length > 1 ? "" : EXACT_ALONE);
      table.show(
        transforms.map(({ label }) => label),
        [transforms.map(({ log }) => (log ? boundedCell(log) : null))],
      );
    },
  };
}

function meanCells({
  mean,
  theta,
  approximateTheta,
  approximateMean,
  powers,
}: MeanRow): TableCell[] {
  const start = [{ show: formatNumber(mean, 5), value: mean }, numberCell(approximateTheta, 7)];
  if (!powers) return [...start, numberCell(theta, 7), numberCell(approximateMean, 7)];
  const simulated = Object.values(powers.simulated).map((found) => found && simulatedCell(found));
  return [...start, logCell(powers.closedForm, 4), ...simulated, logCell(powers.exact, 4)];
}

/** The table with a row for each mean that was asked for. It is hidden while there are none. */
export function meansTable(): Shown {
  const table = createTable({ id: "tilts-for-means", title: "The tilt for each mean" });
  const remark = h("p", { class: "hint" });
  const element = h("div", { hidden: true }, table.element, remark);
  return {
    elements: [element],
    show({ rows: { rows, samples } }) {
      element.hidden = rows.length === 0;
      const hasPowers = rows.some(({ powers }) => powers);
      const headings = hasPowers
        ? ["Closed form of Lⁿ", ...Object.values(POWERS), "Exact"]
        : ["Saddlepoint θ", "Mean under θ̃"];
      table.show(["Mean x", "Closed form θ̃", ...headings], rows.map(meanCells));
      const text =
        `Six values of L(θ̃)ⁿ, the transform of n independent copies of the term. Each simulation has ` +
        `${formatCount(samples)} samples, and its error holds 99 times in 100.`;
      setText(remark, hasPowers ? text : "");
    },
  };
}
