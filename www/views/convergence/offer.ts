import { applyPreset } from "../../state/preset.ts";
import type { Note } from "../../ui/notes.ts";
import type { Page } from "../../ui/view.ts";
import { presets } from "../compare/presets.ts";

/** Notes on why no expansion applies, with a way to a sum that has one. */
export function withExample(page: Page, notes: Note[]): Note[] {
  const offer = {
    label: "Open the paper’s example",
    accept: () => page.update((state) => applyPreset(presets[0], state)),
  };
  return notes.map((note) => ({ ...note, offer }));
}
