// A view that has several pictures shows one at a time, with that picture's own controls.

import type { State } from "../state/state.ts";
import type { Mounted, Page } from "../ui/view.ts";
import { when } from "./fields.ts";

type Parts = Pick<Mounted<never>, "controls" | "stage">;

/** On a phone, moving `control` brings up the figure that it changes, if that is still further down. */
export function revealOnInput(control: HTMLElement, figure: HTMLElement): void {
  control.addEventListener("input", () => {
    const isBelow = figure.getBoundingClientRect().top > innerHeight / 2;
    if (isBelow) figure.scrollIntoView({ block: "nearest" });
  });
}

/** The controls and the stage of whichever picture `chosen` names. */
export function onePictureOf<Name extends string>(
  page: Page,
  pictures: Record<Name, Parts>,
  chosen: (state: State) => Name,
): Parts {
  const parts = (kind: keyof Parts) =>
    Object.entries<Parts>(pictures).map(([name, picture]) =>
      when(page, (state) => chosen(state) === name, ...(picture[kind] as Node[])),
    );
  return { controls: parts("controls"), stage: parts("stage") };
}
