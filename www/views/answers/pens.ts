import { PENS, type Pen } from "../../ui/pens.ts";
import type { Fit } from "./fits.ts";

export const FIT_PENS: Record<Fit, Pen> = {
  "fenton-wilkinson": PENS.fentonWilkinson,
  "schwartz-yeh": PENS.schwartzYeh,
  "mgf-matching": PENS.mgfMatching,
};

/** The plot gives it the baseline's own name. */
export const BASELINE_PEN: Pen = { id: "baseline", label: "", color: "green", dash: [7, 4] };

/** What the present sum is called beside its baseline. */
export const NOW = "Now";
