import { belowTheMean } from "./below-the-mean.ts";
import type { BuiltInLesson } from "./built-in.ts";
import { corrections } from "./corrections.ts";
import { correlation } from "./correlation.ts";
import { farTail } from "./far-tail.ts";
import { hardSum } from "./hard-sum.ts";
import { noise } from "./noise.ts";
import { polynomials } from "./polynomials.ts";
import { rareEvent } from "./rare-event.ts";
import { tilt } from "./tilt.ts";
import { untilt } from "./untilt.ts";
import { wrongLimit } from "./wrong-limit.ts";

export const LESSONS: BuiltInLesson[] = [
  hardSum,
  correlation,
  polynomials,
  corrections,
  wrongLimit,
  tilt,
  untilt,
  noise,
  rareEvent,
  farTail,
  belowTheMean,
];
