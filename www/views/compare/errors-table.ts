// The L² errors, beside the paper's where a preset has them.

import { display } from "../../state/settings.ts";
import type { State } from "../../state/state.ts";
import { formatScientific } from "../../state/text.ts";
import { h, setText } from "../../ui/dom.ts";
import { PENS, swatch } from "../../ui/pens.ts";
import { createTable, type TableCell } from "../../ui/table.ts";
import type { Comparison } from "./compute.ts";
import type { EstimatorName } from "./estimators.ts";
import { PRINTED_ERRORS } from "./presets.ts";

const WHY_THEY_DIFFER =
  "The paper’s figures differ because its integrals are rough, off by up to 30%. It also simulated " +
  "its Hermite coefficients, so that error is nearly all noise: choose Simulated to see it.";

export function errorsTable(): {
  elements: HTMLElement[];
  show(result: Comparison, state: State): void;
} {
  const table = createTable({ id: "l2-errors", title: "L² error up to the mean" });
  const remark = h("p", { class: "hint" });
  return {
    elements: [table.element, remark],
    show({ estimates }, state) {
      const preset = display.get(state).preset ?? "";
      const printed = Object.hasOwn(PRINTED_ERRORS, preset) ? PRINTED_ERRORS[preset] : undefined;
      const least = Math.min(...Object.values(estimates).map(({ l2 }) => l2 ?? Infinity));
      const rows = Object.entries(estimates).map(([key, { l2 }]): TableCell[] => {
        const name = key as EstimatorName;
        const pen = PENS[name];
        const ours =
          l2 === undefined
            ? null
            : { show: h(l2 === least ? "b" : "span", {}, formatScientific(l2)), value: l2 };
        const theirs = printed?.[name];
        return [
          { show: [swatch(pen), pen.label], value: pen.label },
          ours,
          ...(printed
            ? [theirs ? { show: formatScientific(theirs, 3), value: theirs } : null]
            : []),
        ];
      });
      table.show(["Estimator", "L² error", ...(printed ? ["Paper"] : [])], rows);
      setText(remark, printed ? WHY_THEY_DIFFER : "");
    },
  };
}
