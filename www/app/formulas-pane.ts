// The formulas of the view on show, with their symbols, in a pane beside the plots.

import { VIEW_TITLES, type ViewId } from "../state/state.ts";
import { fill, h } from "../ui/dom.ts";
import { typeset, typesetInline } from "../ui/formulas.ts";
import { iconButton } from "../ui/icons.ts";
import type { Formula, Page } from "../ui/view.ts";
import "./formulas-pane.css";

const byFile = import.meta.glob<Record<string, Formula[]>>("../views/*/formulas.ts", {
  eager: true,
});

function entry({ text, tex, symbols = {} }: Formula): HTMLElement {
  const definitions = Object.entries(symbols).flatMap(([symbol, meaning]) => [
    h("dt", {}, typesetInline(symbol)),
    h("dd", {}, meaning),
  ]);
  return h(
    "li",
    {},
    h("p", {}, text),
    h("div", { class: "equations" }, ...tex.split("\\qquad").map(typeset)),
    definitions.length > 0 && h("dl", {}, ...definitions),
  );
}

/** Returns the function that opens the pane, or closes it if it is open. */
function createPane(page: Page): () => void {
  const title = h("h2");
  const list = h("ul", { tabindex: 0, "aria-label": "Formulas and their symbols" });
  const onkeydown = ({ key }: KeyboardEvent) => key === "Escape" && close();
  const pane = h(
    "section",
    { class: "formulas-pane", "aria-label": "Formulas", onkeydown },
    h("div", { class: "dialog-head" }, title, iconButton("close", "Close", close)),
    list,
  );

  function close(): void {
    pane.remove();
    document.querySelector<HTMLElement>(".intro button")?.focus();
  }

  let shown: ViewId | undefined;
  page.watch(({ view }) => {
    if (view === shown) return;
    shown = view;
    fill(title, `${VIEW_TITLES[view]}: formulas`);
    fill(list, ...Object.values(byFile[`../views/${view}/formulas.ts`])[0].map(entry));
    list.scrollTop = 0;
  });

  return () => {
    if (pane.isConnected) return close();
    document.querySelector("main")?.append(pane);
    list.focus();
  };
}

let toggle: (() => void) | undefined;

export function open(page: Page): void {
  toggle ??= createPane(page);
  toggle();
}
