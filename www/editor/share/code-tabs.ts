// The generated programs in one box, with a tab for each language.

import { button, h, uniqueId } from "../../ui/dom.ts";
import { download } from "../../ui/download.ts";
import type { Programs } from "../tasks/code.ts";
import { copyButton, line } from "./parts.ts";

/** Longer code is shown cut short, but is copied and saved whole. */
const MOST_SHOWN_CHARACTERS = 20_000;

const LANGUAGES = [
  { key: "python", name: "Python", file: "sum.py" },
  { key: "javascript", name: "JavaScript", file: "sum.mjs" },
  { key: "rust", name: "Rust", file: "main.rs" },
] as const;

const ARROWS: Record<string, number | undefined> = { ArrowLeft: -1, ArrowRight: 1 };

/** The tab that was last chosen, with which the dialog opens again. */
let chosen = 0;

function panelOf({ name, file }: (typeof LANGUAGES)[number], code: string): HTMLElement {
  const box = h("textarea", {
    readonly: true,
    rows: 10,
    wrap: "off",
    "aria-label": `${name} code`,
  });
  const isLong = code.length > MOST_SHOWN_CHARACTERS;
  box.value = isLong
    ? `${code.slice(0, MOST_SHOWN_CHARACTERS)}\n… copy or save it to get the rest`
    : code;
  const save = button("Save", () => download(file, new Blob([code], { type: "text/plain" })), {
    "aria-label": `Save the ${name} code`,
  });
  const copy = copyButton(`the ${name} code`, () => code, box);
  return h("div", { role: "tabpanel", id: uniqueId(), "aria-label": name }, box, line(copy, save));
}

export function codeTabs(programs: Programs): HTMLElement[] {
  const panels = LANGUAGES.map((language) => panelOf(language, programs[language.key]));
  const tabs = LANGUAGES.map(({ name }, index) =>
    button(name, () => choose(index), { role: "tab", "aria-controls": panels[index].id }),
  );

  function choose(choice: number): void {
    chosen = choice;
    for (const [index, tab] of tabs.entries()) {
      tab.ariaSelected = String(index === chosen);
      tab.tabIndex = index === chosen ? 0 : -1;
      panels[index].hidden = index !== chosen;
    }
  }

  function onkeydown({ key }: KeyboardEvent): void {
    const move = ARROWS[key];
    if (!move) return;
    choose((chosen + move + tabs.length) % tabs.length);
    tabs[chosen].focus();
  }

  choose(chosen);
  return [h("div", { role: "tablist", "aria-label": "Language", onkeydown }, ...tabs), ...panels];
}
