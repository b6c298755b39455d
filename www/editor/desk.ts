// What the parts of the editor share: a draft, and the ways to change it.

import type { Problem } from "../state/problem/problem.ts";
import type { Units } from "../state/units.ts";
import type { Page } from "../ui/view.ts";
import type { Draft } from "./draft.ts";

export interface Desk<Kind extends Problem = Draft> {
  readonly page: Page;
  readonly draft: Kind;
  /** The unit that the page will have if the draft is taken. */
  readonly units: Units;
  readonly changes: Changes;
  /** After a change that the boxes already show. */
  edit(draft: Kind): void;
  /** After a change that needs the tables drawn again. */
  replace(draft: Kind): void;
  /** The same, for a change that may throw. The draft then stays as it is, and the editor says why. */
  attempt(change: (draft: Kind) => Kind): void;
}

/** What has happened to the table of terms since the editor opened. */
export interface Changes {
  /** The user has set the dependence. */
  hasOwnDependence?: boolean;
  /** The terms are others than before, which makes the old thresholds meaningless. */
  hasNewTerms?: boolean;
  /** The unit of the last table that was opened. */
  tableUnits?: Units;
}

export interface Section {
  element: HTMLElement;
  draw(): void;
  /** Follows a change that was typed in one of the editor's boxes. */
  followEdit?(): void;
  /** The refusal or the question that a pasted table has left open. */
  unsettled?(): HTMLElement | undefined;
}

/** Cells copied from a spreadsheet are read as a table, wherever in `section` they are pasted. */
export function readPastedCells(section: HTMLElement, read: (text: string) => void): void {
  section.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (!/[\t\r\n]/.test(text.trim())) return;
    event.preventDefault();
    read(text);
  });
}
