// Buttons whose code is loaded when they are first pressed.

import { messageOf } from "../state/text.ts";
import { openDialog } from "./dialog.ts";
import { button, h } from "./dom.ts";
import type { Page } from "./view.ts";

export interface Action {
  label: string;
  load(): Promise<{ open(page: Page): unknown }>;
}

/** A handler for work that has to load its code first, and says so if it cannot. */
export function onDemand(title: string, work: () => Promise<unknown>): () => Promise<unknown> {
  return () =>
    work().catch((error) =>
      openDialog(title, h("p", { role: "alert" }, `This could not be opened: ${messageOf(error)}`)),
    );
}

export function actionButton(page: Page, { label, load }: Action): HTMLButtonElement {
  return button(
    label,
    onDemand(label, async () => (await load()).open(page)),
  );
}
