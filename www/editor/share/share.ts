// The dialog for taking work away and bringing it back: link, embed snippet, file, draws and code.

import { FILE_TYPES, isLessonFile, readLessonFile } from "../../lessons/file.ts";
import { TOO_LARGE, writeLink } from "../../state/link.ts";
import { sampleOf, withSample } from "../../state/samples.ts";
import type { Saved } from "../../state/saved-file.ts";
import { display, settings } from "../../state/settings.ts";
import { data } from "../../state/slices/data.ts";
import type { State } from "../../state/state.ts";
import { formatCount } from "../../state/text.ts";
import { readTypedNumber } from "../../state/typed-number.ts";
import { openDialog } from "../../ui/dialog.ts";
import { button, type Child, fill, h, hint, section } from "../../ui/dom.ts";
import { download } from "../../ui/download.ts";
import { embedChooser, embedded } from "../../ui/embedding.ts";
import type { Page } from "../../ui/view.ts";
import { acceptDrops, openButton } from "../file-choice.ts";
import type { Programs } from "../tasks/code.ts";
import { codeTabs } from "./code-tabs.ts";
import { copyLine, guarded, line } from "./parts.ts";

const MOST_DRAWS = 1_000_000;

function linkSections(page: Page): Child[] {
  const fragments = [display.set(page.state, { embed: false }), embedded(page.state)].map(
    writeLink,
  );
  if (fragments.includes(TOO_LARGE))
    return [section("Link", hint("This is too large for a link. Share it as a saved file."))];
  const link = new URL(fragments[0], location.href).href;
  const snippet = copyLine("Embed snippet", "");
  const chooser = embedChooser(page.state, (html) => {
    (snippet.firstChild as HTMLInputElement).value = html;
  });
  const lacksData =
    sampleOf(page.state) && hint("A link never holds your data set. A saved file does.");
  return [
    section("Link to this view", copyLine("Link", link), lacksData),
    section("Embed in a page", chooser, snippet),
  ];
}

/** Opens a saved view, or plays a lesson. */
async function openFile(page: Page, file: File): Promise<void> {
  if (await isLessonFile(file)) {
    const { startLesson } = await import("../../lessons/find.ts");
    return startLesson(page, await readLessonFile(file));
  }
  const { state, sample } = await page.ask<Saved>("open-state", file);
  const usesSample = sample && data.get(state).source !== null;
  page.replace(usesSample ? withSample(state, sample) : state);
}

function fileSection(
  page: Page,
  close: () => void,
): { element: HTMLElement; restore(file: File): void } {
  const [problem, attempt] = guarded();
  const sample = sampleOf(page.state);
  const withData = h("input", { type: "checkbox", checked: true });
  const save = () =>
    attempt("The file could not be made", async () => {
      const saved: Saved = { state: page.state, sample: withData.checked ? sample : undefined };
      download("lnsum.json", await page.ask<Blob>("save-state", saved));
    });
  const restore = (file: File) =>
    attempt(`Nothing was changed, because ${file.name} cannot be opened`, async () => {
      await openFile(page, file);
      close();
    });
  const buttons = line(
    button("Save everything", save),
    openButton("Open a saved file…", FILE_TYPES, restore),
  );
  return {
    element: section(
      "Saved file",
      buttons,
      sample && h("label", { class: "check" }, withData, `With the data of “${sample.name}”`),
      hint("The model and every setting, as JSON."),
      problem,
    ),
    restore,
  };
}

function drawsSection(page: Page): HTMLElement {
  const [problem, attempt] = guarded();
  const { seed } = settings.get(page.state);
  const box = h("input", {
    type: "text",
    size: 9,
    value: "10,000",
    "aria-label": "Number of draws",
  });
  const save = () =>
    attempt("No draws were made", async () => {
      const count = readTypedNumber(box.value);
      if (!Number.isInteger(count) || count < 1 || count > MOST_DRAWS)
        throw new Error(`their number must be a whole one from 1 to ${formatCount(MOST_DRAWS)}`);
      download("draws.csv", await page.ask<Blob>("draws", { count, seed }));
    });
  return section(
    "Simulated draws",
    line(box, button("Save draws as CSV", save)),
    hint(`Independent values of the sum, from seed ${seed}.`),
    problem,
  );
}

function codeSection(page: Page, state: State): HTMLElement {
  const [problem, attempt] = guarded();
  const tabs = h("div", { class: "code-tabs" });
  void attempt("The code could not be written", async () =>
    fill(tabs, ...codeTabs(await page.ask<Programs>("code", state))),
  );
  return section("This model as a program", tabs, problem);
}

export function open(page: Page): void {
  const file = fileSection(page, () => dialog.close());
  const pair = h("div", { class: "share-pair" }, file.element, drawsSection(page));
  const dialog = openDialog(
    "Share, save and open",
    ...linkSections(page),
    pair,
    codeSection(page, page.state),
  );
  dialog.classList.add("share");
  acceptDrops(dialog, file.restore);
}
