// What a step still lacks. A draft holds unfinished steps too, so that no typing is ever lost.

import { messageOf, sentence } from "../../state/text.ts";
import { typeset } from "../../ui/formulas.ts";
import { answeredBy, type Lesson, type Words } from "../format.ts";

/** Why a formula cannot be typeset, or "" if it can. */
export function formulaFault(tex: string): string {
  try {
    typeset(tex);
    return "";
  } catch (error) {
    // Temml goes on to quote the formula, underlined with combining characters.
    const [reason] = messageOf(error).split(/ at (?:position \d+|end of input)/);
    return sentence(`the formula cannot be read: ${reason.trim()}`);
  }
}

/** The first thing to mend in a step, or "" if it is finished. */
export function faultOf({ text, tex, question }: Words): string {
  if (!text.trim() && !question?.text?.trim()) return "The step needs a caption.";
  if (question?.choices.some((choice) => !choice.trim())) return "One of the choices is blank.";
  return tex ? formulaFault(tex) : "";
}

/** Like `faultOf`, and it also finds an answer that a move or a deletion has parted from its question. */
export function faultAt(lesson: Lesson, index: number): string {
  const step = lesson.steps[index];
  if (step.isAnswer && !answeredBy(lesson, index))
    return "It is marked as an answer, but does not follow a question.";
  return faultOf(step);
}
