// Buttons whose code is loaded when they are first pressed.

import { openDialog } from "../ui/dialog.ts";
import { button, h } from "../ui/dom.ts";
import { messageOf } from "../ui/format.ts";
import type { Page } from "./view.ts";

export interface Action {
  label: string;
  load(): Promise<{ open(page: Page): unknown }>;
}

/** In the page's header. */
export const PAGE_ACTIONS: Action[] = [
  { label: "Lessons", load: () => import("../lessons/menu.ts") },
  { label: "Share", load: () => import("../inputs/share/share.ts") },
];

export const DESCRIBE: Action = {
  label: "Edit terms",
  load: () => import("../inputs/editor/editor.ts"),
};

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
