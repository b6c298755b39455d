// The dialog that gives a lesson away: as a link, a frame, a file or a handout.

import { copyLine, line } from "../../editor/share/parts.ts";
import { MAX_LINK_LENGTH, TOO_LARGE, writeLink } from "../../state/link.ts";
import { formatCount } from "../../state/text.ts";
import { openDialog } from "../../ui/dialog.ts";
import { button, type Child, h, hint, section } from "../../ui/dom.ts";
import { embedded, frameCode } from "../../ui/embedding.ts";
import type { Page } from "../../ui/view.ts";
import { saveLessonFile } from "../file.ts";
import { named } from "../find.ts";
import type { Lesson } from "../format.ts";
import { openHandout } from "../handout/handout.ts";
import { type NamedLesson, stateAt } from "../play.ts";
import { titleOf } from "../words.ts";
import { faultAt } from "./faults.ts";

/** Some mail programs and course systems cut an address that is longer. */
const SAFE_LINK_LENGTH = 2000;

function linkSections(lesson: NamedLesson): Child[] {
  const start = stateAt(lesson, 1);
  if (writeLink(embedded(start)) === TOO_LARGE) {
    const reason = `This lesson needs more than a link’s ${formatCount(MAX_LINK_LENGTH)} characters. Share it as a file.`;
    return [section("Link", hint(reason))];
  }
  const { href } = new URL(writeLink(start), location.href);
  const caution =
    href.length > SAFE_LINK_LENGTH
      ? ` It has ${formatCount(href.length)} characters: if your course system cuts it, share the file.`
      : "";
  return [
    section(
      "Link",
      copyLine("Link", href),
      hint(
        `The link holds the whole lesson as it is now. A later change needs a new one.${caution}`,
      ),
    ),
    section("Embed in a page", copyLine("Embed snippet", frameCode(start, titleOf(lesson)))),
  ];
}

export async function openPublishing(page: Page, lesson: Lesson): Promise<void> {
  const unfinished = lesson.steps.flatMap((_, index) => {
    const fault = faultAt(lesson, index);
    return fault && h("p", { class: "problem" }, `Step ${index + 1} is unfinished. ${fault}`);
  });
  const print = () => {
    dialog.close();
    void openHandout(page, lesson);
  };
  const dialog = openDialog(
    "Share the lesson",
    ...unfinished,
    ...linkSections(await named(lesson)),
    h(
      "div",
      { class: "share-pair" },
      section(
        "File",
        line(button("Save the lesson", () => saveLessonFile(lesson))),
        hint("Readers open it under Lessons. Keep it as your own copy too."),
      ),
      section(
        "Handout",
        line(button("Make a handout", print)),
        hint("The steps with their figures, to print with or without the answers."),
      ),
    ),
  );
  dialog.classList.add("share");
}
