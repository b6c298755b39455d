// Every slice that a link or a saved file may hold.

import { stated } from "../inputs/slice.ts";
import { answers } from "../views/answers/slice.ts";
import { compare } from "../views/compare/slice.ts";
import { convergence } from "../views/convergence/slice.ts";
import { data } from "../views/data/slice.ts";
import { reference } from "../views/reference/slice.ts";
import { tails } from "../views/tails/slice.ts";
import { tilting } from "../views/tilting/slice.ts";
import { display, figures, settings } from "./settings.ts";

export const SLICES = [
  settings,
  display,
  figures,
  stated,
  answers,
  compare,
  tilting,
  tails,
  convergence,
  reference,
  data,
];
