// Shows some parts of a view alone, with chosen controls: for a lesson's step, for a screen of
// presentation mode, and in an embedded page. The rest stays mounted, and styles/focus.css hides it.

import { display, type Focus } from "../state/settings.ts";
import type { State } from "../state/state.ts";
import { assign, button, fill, h } from "../ui/dom.ts";
import { keyOf, partOf, screensOf } from "../ui/screens.ts";
import type { Page, Screen } from "../ui/view.ts";

/** Keeps chosen elements of `root` on show, with the elements that lead to them. */
class Isolation {
  readonly #root: HTMLElement;
  #roles = new Map<HTMLElement, "kept" | "path">();
  #opened: HTMLDetailsElement[] = [];

  constructor(root: HTMLElement) {
    this.#root = root;
  }

  /** `null` shows everything. */
  keep(elements: HTMLElement[] | null): void {
    const roles = new Map<HTMLElement, "kept" | "path">(elements ? [[this.#root, "path"]] : []);
    for (const element of elements ?? []) {
      if (elements?.some((other) => other !== element && other.contains(element))) continue;
      roles.set(element, "kept");
      for (let up = element.parentElement; up && !roles.has(up); up = up.parentElement)
        roles.set(up, "path");
    }
    for (const element of this.#roles.keys()) if (!roles.has(element)) delete element.dataset.focus;
    for (const details of this.#opened) if (!roles.has(details)) details.open = false;
    this.#opened = this.#opened.filter((details) => roles.has(details));
    for (const [element, role] of roles) {
      if (this.#roles.get(element) !== role) element.dataset.focus = role;
      if (role === "path" && element instanceof HTMLDetailsElement && !element.open) {
        element.open = true;
        this.#opened.push(element);
      }
    }
    this.#roles = roles;
  }
}

const focusOn = ({ parts, sliders = null }: Screen): Focus => ({ parts, sliders });

export class Focuser {
  /** The buttons that choose a screen in presentation mode. */
  readonly picker = h("div", { class: "picker", role: "group", "aria-label": "Figure on show" });
  readonly #page: Page;
  readonly #stage: HTMLElement;
  readonly #panel: HTMLElement;
  readonly #parts: Isolation;
  readonly #controls: Isolation;
  #listed = "";
  /** The screen last chosen with the picker, as opposed to one that a lesson's step names. */
  #picked?: Focus;

  constructor(page: Page, stage: HTMLElement, panel: HTMLElement) {
    this.#page = page;
    this.#stage = stage;
    this.#panel = panel;
    this.#parts = new Isolation(stage);
    this.#controls = new Isolation(panel);
  }

  /** Call it whenever the state, the stage or the panel has changed. */
  refresh(state: State): void {
    const { presentation, embed, lesson, focus: asked } = display.get(state);
    const screens = presentation ? screensOf(this.#stage) : [];
    const isOnStage = asked?.parts.some((id) => partOf(this.#stage, id));
    // A picked screen lasts only for the presentation. After it, a lesson's step is whole again.
    const isPicked = !asked?.sliders && asked?.parts.join() === this.#picked?.parts.join();
    const applies = presentation || embed || (lesson && !isPicked);
    const chosen = applies && isOnStage ? asked : null;
    const focus = chosen ?? (screens[0] ? focusOn(screens[0]) : null);
    // Notes say where a curve cannot be trusted, so they go with it. A lesson has its own words.
    const notes = focus && !lesson ? this.#stage.querySelectorAll<HTMLElement>(".notes") : [];
    const parts = focus?.parts.flatMap((id) => partOf(this.#stage, id) ?? []);
    this.#parts.keep(parts ? [...parts, ...notes] : null);
    this.#controls.keep(focus?.sliders ? this.#controlsNamed(focus.sliders) : null);
    const { classList } = document.documentElement;
    classList.toggle("focused", focus !== null);
    classList.toggle("few-controls", Boolean(focus?.sliders));
    // A step that shows the whole view is presented one screen at a time, like the view itself.
    const isChosenByLesson = lesson && asked?.sliders;
    this.#offer(isChosenByLesson || screens.length < 2 ? [] : screens, focus);
  }

  /** A name that is no control's key stands for all the controls that share it. */
  #controlsNamed(names: string[]): HTMLElement[] {
    const controls = [...this.#panel.querySelectorAll<HTMLInputElement>("[name]")];
    const matching = (name: string) => {
      const keyed = controls.filter((control) => keyOf(control) === name);
      return keyed.length > 0 ? keyed : controls.filter((control) => control.name === name);
    };
    return names
      .flatMap(matching)
      .map((input) => input.closest<HTMLElement>(".slider, .field, .check") ?? input);
  }

  #pick(focus: Focus): void {
    this.#picked = focus;
    this.#page.update((state) => display.set(state, { focus }));
  }

  #offer(screens: Screen[], current: Focus | null): void {
    const choice = (screen: Screen) => button(screen.title, () => this.#pick(focusOn(screen)));
    const key = JSON.stringify(screens);
    if (key !== this.#listed) fill(this.picker, ...screens.map(choice));
    this.#listed = key;
    for (const [index, { parts }] of screens.entries()) {
      const ariaPressed = String(parts.join() === current?.parts.join());
      assign(this.picker.children[index], { ariaPressed });
    }
  }
}
