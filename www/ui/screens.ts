// The ways in which the view on show can be cut down to one screen.

import type { Screen } from "./view.ts";

const declared = new WeakMap<HTMLElement, Screen[] | undefined>();

/** Records the screens of the view that has just taken the stage. */
export function declareScreens(stage: HTMLElement, screens: Screen[] | undefined): void {
  declared.set(stage, screens);
}

/** What tells a control from the others of its view, in a screen's `sliders`. */
export const keyOf = (control: HTMLInputElement) => control.dataset.key ?? control.name;

/** The element of the stage with this id. A table comes with its title. */
export function partOf(stage: HTMLElement, id: string): HTMLElement | undefined {
  const element = document.getElementById(id);
  if (!element || !stage.contains(element) || element.closest("[hidden]")) return undefined;
  return (element.matches("table") && element.closest<HTMLElement>(".table")) || element;
}

/** The view's own screens, and then one for each figure or table that is on none of them. */
export function screensOf(stage: HTMLElement): Screen[] {
  const own = (declared.get(stage) ?? []).filter(({ parts }) =>
    parts.every((id) => partOf(stage, id)),
  );
  const covered = own.flatMap(({ parts }) => parts.map((id) => partOf(stage, id)));
  const others = [...stage.querySelectorAll("figure[id]"), ...stage.querySelectorAll("table[id]")]
    .filter((element) => !covered.some((part) => part?.contains(element)))
    .flatMap(({ id }) => {
      const title = partOf(stage, id)?.querySelector("h2")?.textContent;
      return title ? [{ title, parts: [id] }] : [];
    });
  return [...own, ...others];
}
