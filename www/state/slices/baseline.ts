// An earlier sum that Answers keeps, to compare the present one with.

import * as read from "../../lib/runtime/read.ts";
import { readProblem } from "../problem/read-problem.ts";
import { field, orNull, Slice } from "../slice.ts";

export const LONGEST_BASELINE_NAME = 40;

const readName: read.Reader<string> = (value, name) => {
  const text = read.text(value, name);
  if (text.trim() === "" || text.length > LONGEST_BASELINE_NAME)
    throw read.invalid(name, value, `from 1 to ${LONGEST_BASELINE_NAME} characters long`);
  return text;
};

export const baseline = new Slice("baseline", {
  name: field(readName, "Before"),
  /** `null` while none is kept. */
  problem: field(orNull(readProblem), null),
});
