import { PENS, type Pen } from "../../ui/pens.ts";
import type { Fit } from "./fits.ts";

export const FIT_PENS: Record<Fit, Pen> = {
  "fenton-wilkinson": PENS.fentonWilkinson,
  "schwartz-yeh": PENS.schwartzYeh,
  "mgf-matching": PENS.mgfMatching,
};
