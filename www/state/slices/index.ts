// Every slice that a link or a saved file may hold.

import { display, figures, settings } from "../settings.ts";
import { units } from "../units.ts";
import { answers } from "./answers.ts";
import { baseline } from "./baseline.ts";
import { compare } from "./compare.ts";
import { convergence } from "./convergence.ts";
import { data } from "./data.ts";
import { reference } from "./reference.ts";
import { tails } from "./tails.ts";
import { tilting } from "./tilting.ts";

export const SLICES = [
  settings,
  display,
  figures,
  units,
  answers,
  baseline,
  compare,
  tilting,
  tails,
  convergence,
  reference,
  data,
];
