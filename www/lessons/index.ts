import type { BuiltInLesson } from "./built-in.ts";
import { farTail } from "./far-tail.ts";
import { hardSum } from "./hard-sum.ts";
import { noise } from "./noise.ts";
import { polynomials } from "./polynomials.ts";
import { tilt } from "./tilt.ts";
import { untilt } from "./untilt.ts";
import { wrongLimit } from "./wrong-limit.ts";

export const LESSONS: BuiltInLesson[] = [
  hardSum,
  polynomials,
  wrongLimit,
  tilt,
  untilt,
  noise,
  farTail,
];
