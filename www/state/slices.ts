// Every slice that a link or a saved file may hold.

import { compare } from "../views/compare/slice.ts";
import { display, figures, settings } from "./settings.ts";

export const SLICES = [settings, display, figures, compare];
