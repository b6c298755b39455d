// Choosing what to show of the view on the page: all of it, or one screen with some of the sliders.

import type { Focus } from "../state/settings.ts";
import { fill, h } from "./dom.ts";
import { keyOf, partOf, screensOf } from "./screens.ts";
import type { Screen } from "./view.ts";

/** The sliders that are ticked at first, unless the screen names its own. */
const USUAL_SLIDERS = ["n", "sigma", "rho"];

/** A custom control, such as the matrix Σ, has a hidden input to carry its name. */
const SLIDER_TYPES = ["range", "hidden"];

/** As many as a link's `focus` holds. */
const MOST_SLIDERS = 50;

interface Options {
  /** The name of the menu, and of the group of sliders. */
  labels: { menu: string; sliders: string };
  /** The menu's words for showing everything. */
  whole: string;
  /** What is chosen at first. Without it, everything is. */
  initial?: Omit<Screen, "title"> | null;
  onChange(): void;
}

export interface FocusChooser {
  element: HTMLElement;
  /** `null` stands for the whole view. */
  focus(): Focus | null;
  /** The title of the chosen screen, if there is one. */
  title(): string | undefined;
}

/** The label of each slider in the panel, and of any other control that is `wanted`, by its key. */
function controlLabels(wanted: string[]): Map<string, string> {
  const controls = [...document.querySelectorAll<HTMLInputElement>(".panel [name]")];
  return new Map(
    controls
      .filter((control) => SLIDER_TYPES.includes(control.type) || wanted.includes(keyOf(control)))
      .map((control) => [
        keyOf(control),
        control.labels?.[0]?.textContent ?? control.ariaLabel ?? keyOf(control),
      ]),
  );
}

/** The view's screens, with the initial choice among them. */
function screensWith(initial: Options["initial"]): { screens: Screen[]; chosen?: Screen } {
  const stage = document.querySelector(".stage") as HTMLElement;
  const screens = screensOf(stage);
  if (!initial) return { screens };
  const chosen = screens.find(({ parts }) => parts.join() === initial.parts.join());
  if (chosen) return { screens, chosen };
  const titles = initial.parts.map((id) => partOf(stage, id)?.querySelector("h2")?.textContent);
  const own = { ...initial, title: titles.filter(Boolean).join(" and ") || "As it is" };
  return { screens: [own, ...screens], chosen: own };
}

export function focusChooser({ labels, whole, initial, onChange }: Options): FocusChooser {
  const { screens, chosen } = screensWith(initial);
  const controls = controlLabels(initial?.sliders ?? []);
  const boxes = h("div", { class: "row", role: "group", "aria-label": labels.sliders });
  const screen = (): Screen | undefined => screens[menu.selectedIndex - 1];
  const ticked = () => [...boxes.querySelectorAll<HTMLInputElement>(":checked")];

  function tick({ target }: Event): void {
    if (ticked().length > MOST_SLIDERS) (target as HTMLInputElement).checked = false;
    onChange();
  }

  function offerSliders(keys = screen()?.sliders ?? USUAL_SLIDERS): void {
    const box = ([value, label]: [string, string]) =>
      h(
        "label",
        { class: "check" },
        h("input", { type: "checkbox", value, checked: keys.includes(value), onchange: tick }),
        label,
      );
    fill(boxes, ...(screen() ? [...controls].map(box) : []));
    boxes.hidden = !screen();
  }

  function choose(): void {
    offerSliders();
    onChange();
  }

  const titles = [whole, ...screens.map(({ title }) => title)];
  const menu: HTMLSelectElement = h(
    "select",
    { "aria-label": labels.menu, onchange: choose },
    ...titles.map((title) => h("option", {}, title)),
  );
  menu.selectedIndex = chosen ? screens.indexOf(chosen) + 1 : 0;
  const all = [...controls.keys()].slice(0, MOST_SLIDERS);
  offerSliders(initial?.sliders === null ? all : initial?.sliders);
  return {
    element: h("div", { class: "embed-chooser" }, menu, boxes),
    title: () => screen()?.title,
    focus() {
      const parts = screen()?.parts;
      return parts ? { parts, sliders: ticked().map(({ value }) => value) } : null;
    },
  };
}
