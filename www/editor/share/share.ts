// The dialog for taking work away and bringing it back: link, embed snippet, file, draws and code.

import "./share.css";
import { TOO_LARGE, writeLink } from "../../state/link.ts";
import type { Saved } from "../../state/saved-file.ts";
import { display, settings } from "../../state/settings.ts";
import type { AttachedSample } from "../../state/slices/data.ts";
import type { State } from "../../state/state.ts";
import { formatCount, messageOf, sentence } from "../../state/text.ts";
import { openDialog } from "../../ui/dialog.ts";
import { button, type Child, fill, h, setText } from "../../ui/dom.ts";
import { download } from "../../ui/download.ts";
import { embedChooser } from "../../ui/embedding.ts";
import type { Page } from "../../ui/view.ts";
import { acceptDrops, openButton } from "../file-choice.ts";
import type { Programs } from "../tasks/code.ts";

const MOST_DRAWS = 1_000_000;
/** Longer code is shown cut short, but is copied and saved whole. */
const MOST_SHOWN_CHARACTERS = 20_000;

const section = (title: string, ...content: Child[]) =>
  h("section", {}, h("h3", {}, title), ...content);
const line = (...content: Child[]) => h("div", { class: "share-line" }, ...content);
const hint = (text: string) => h("p", { class: "hint" }, text);

/** A place for a failure, and a way to run work that may end in one. */
function guarded(): [HTMLElement, (lead: string, work: () => Promise<void>) => Promise<void>] {
  const problem = h("p", { class: "problem", role: "alert" });
  const attempt = async (lead: string, work: () => Promise<void>) => {
    setText(problem, "");
    await work().catch((error) => setText(problem, `${lead}: ${sentence(messageOf(error))}`));
  };
  return [problem, attempt];
}

function copyButton(
  what: string,
  text: () => string,
  box: HTMLInputElement | HTMLTextAreaElement,
): HTMLElement {
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(text());
      element.textContent = "Copied";
    } catch {
      box.select();
      element.textContent = "Selected";
    }
    setTimeout(() => (element.textContent = "Copy"), 2000);
  };
  const element = button("Copy", copy, { "aria-label": `Copy ${what}`, "aria-live": "polite" });
  return element;
}

function copyLine(label: string, text: string): HTMLElement {
  const box: HTMLInputElement = h("input", {
    type: "text",
    readonly: true,
    value: text,
    "aria-label": label,
    onfocus: () => box.select(),
  });
  return line(
    box,
    copyButton(`the ${label.toLowerCase()}`, () => box.value, box),
  );
}

function linkSections(page: Page): Child[] {
  const fragments = [false, true].map((embed) => writeLink(display.set(page.state, { embed })));
  if (fragments.includes(TOO_LARGE))
    return [section("Link", hint("This model is too large for a link. Share it as a saved file."))];
  const link = new URL(fragments[0], location.href).href;
  const snippet = copyLine("Embed snippet", "");
  const chooser = embedChooser(page.state, (html) => {
    (snippet.firstChild as HTMLInputElement).value = html;
  });
  const lacksData =
    page.attachments.get("sample") !== undefined &&
    hint("A link never holds your data set. A saved file does.");
  return [
    section("Link to this view", copyLine("Link", link), lacksData),
    section("Embed in a page", chooser, snippet),
  ];
}

function fileSection(
  page: Page,
  close: () => void,
): { element: HTMLElement; restore(file: File): void } {
  const [problem, attempt] = guarded();
  const save = () =>
    attempt("The file could not be made", async () => {
      const saved: Saved = {
        state: page.state,
        sample: page.attachments.get("sample") as AttachedSample | undefined,
      };
      download("lnsum.json", await page.ask<Blob>("save-state", saved));
    });
  const restore = (file: File) =>
    attempt(`Nothing was changed, because ${file.name} cannot be opened`, async () => {
      const { state, sample } = await page.ask<Saved>("open-state", file);
      page.attach("sample", sample);
      page.update(() => state);
      close();
    });
  const buttons = line(
    button("Save everything", save),
    openButton("Open a saved file…", ".json,application/json", restore),
  );
  return {
    element: section(
      "Saved file",
      buttons,
      hint("The model, every setting and your data set, as JSON."),
      problem,
    ),
    restore,
  };
}

function drawsSection(page: Page): HTMLElement {
  const [problem, attempt] = guarded();
  const { seed } = settings.get(page.state);
  const box = h("input", {
    type: "number",
    min: 1,
    max: MOST_DRAWS,
    value: 10_000,
    "aria-label": "Number of draws",
  });
  const save = () =>
    attempt("No draws were made", async () => {
      if (!box.checkValidity() || box.value === "")
        throw new Error(`their number must be a whole one from 1 to ${formatCount(MOST_DRAWS)}`);
      download("draws.csv", await page.ask<Blob>("draws", { count: box.valueAsNumber, seed }));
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
  const panes = h("div", { class: "share-pair" });
  const pane = (language: string, name: string, code: string) => {
    const box = h("textarea", {
      readonly: true,
      rows: 9,
      wrap: "off",
      "aria-label": `${language} code`,
    });
    const isLong = code.length > MOST_SHOWN_CHARACTERS;
    box.value = isLong
      ? `${code.slice(0, MOST_SHOWN_CHARACTERS)}\n… copy or save it to get the rest`
      : code;
    const save = button("Save", () => download(name, new Blob([code], { type: "text/plain" })), {
      "aria-label": `Save the ${language} code`,
    });
    return section(
      `This model in ${language}`,
      box,
      line(
        copyButton(`the ${language} code`, () => code, box),
        save,
      ),
    );
  };
  void attempt("The code could not be written", async () => {
    const { python, javascript, rust } = await page.ask<Programs>("code", state);
    fill(
      panes,
      pane("Python", "sum.py", python),
      pane("JavaScript", "sum.mjs", javascript),
      pane("Rust", "main.rs", rust),
    );
  });
  return h("div", {}, panes, problem);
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
