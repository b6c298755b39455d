// Choosing what to embed in another page: the whole view, or one figure with some of the sliders.

import { writeLink } from "../state/link.ts";
import { display, type Focus } from "../state/settings.ts";
import { type State, VIEW_TITLES } from "../state/state.ts";
import { fill, h } from "./dom.ts";
import { screensOf } from "./screens.ts";

/** In pixels, for a column of 720. A row holds three sliders there. */
const HEIGHTS = { view: 760, figure: 440, row: 56 };
const SLIDERS_IN_A_ROW = 3;

/** The sliders that are ticked at first, unless the view names its own. */
const USUAL_SLIDERS = ["n", "sigma", "rho"];

const escaped = (text: string) =>
  text
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replaceAll("&#38;", "&amp;");

function frameCode(state: State, title: string, focus: Focus | null): string {
  const shown = display.set(state, { embed: true, focus, ...(focus && { lesson: null }) });
  const address = new URL(writeLink(shown), location.href).href;
  const rows = Math.ceil((focus?.sliders?.length ?? 0) / SLIDERS_IN_A_ROW);
  const isTall =
    !focus ||
    focus.parts.length > 1 ||
    document.getElementById(focus.parts[0])?.querySelector("figure");
  const height = (isTall ? HEIGHTS.view : HEIGHTS.figure) + rows * HEIGHTS.row;
  return `<iframe src="${escaped(address)}" title="lnsum: ${escaped(title)}" width="100%" height="${height}" loading="lazy"></iframe>`;
}

/** The key and the label of each slider in the panel. */
function slidersOnPage(): Map<string, string> {
  const ranges = document.querySelectorAll<HTMLInputElement>(".panel input[type=range]");
  return new Map(
    [...ranges].map((range) => [
      range.dataset.key ?? range.name,
      range.labels?.[0].textContent ?? "",
    ]),
  );
}

/** Controls that choose from the view on show. `onCode` gets the frame's HTML, at once too. */
export function embedChooser(state: State, onCode: (html: string) => void): HTMLElement {
  const screens = screensOf(document.querySelector(".stage") as HTMLElement);
  const labels = slidersOnPage();
  const sliders = h("div", { class: "row", role: "group", "aria-label": "Sliders to embed" });
  const screen = () => screens[menu.selectedIndex - 1];

  function write(): void {
    const ticked = [...sliders.querySelectorAll<HTMLInputElement>(":checked")];
    const chosen = screen();
    const focus = chosen
      ? { parts: chosen.parts, sliders: ticked.map(({ value }) => value) }
      : null;
    onCode(frameCode(state, chosen?.title ?? VIEW_TITLES[state.view], focus));
  }

  function choose(): void {
    const usual = screen()?.sliders ?? USUAL_SLIDERS;
    const box = ([value, label]: [string, string]) =>
      h(
        "label",
        { class: "check" },
        h("input", { type: "checkbox", value, checked: usual.includes(value), onchange: write }),
        label,
      );
    fill(sliders, ...(screen() ? [...labels].map(box) : []));
    sliders.hidden = !screen();
    write();
  }

  const titles = ["The whole view", ...screens.map(({ title }) => title)];
  const options = titles.map((title) => h("option", {}, title));
  const menu: HTMLSelectElement = h(
    "select",
    { "aria-label": "What to embed", onchange: choose },
    ...options,
  );
  choose();
  return h("div", { class: "embed-chooser" }, menu, sliders);
}
