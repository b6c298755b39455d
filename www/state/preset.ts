// A preset is a set of inputs with a name. Each view lists its own in its presets.ts.

import { display, settings } from "./settings.ts";
import { initialState, type State, type ViewId } from "./state.ts";

/** The group that comes first in the menu. Every other one reproduces a paper. */
export const EXAMPLES = "Examples";

export interface Preset {
  id: string;
  title: string;
  /** `EXAMPLES`, or the paper that it comes from. */
  group: string;
  /** Shown above the view for as long as the preset's model is on the page. */
  story?: string;
  /** The views that suit it. The first opens, unless the page is already on one of them. */
  views: ViewId[];
  /** Sets the inputs, starting from the initial state. */
  build(state: State): State;
}

export function applyPreset(preset: Preset, current: State = initialState): State {
  const view = preset.views.includes(current.view) ? current.view : preset.views[0];
  const { presentation, embed } = display.get(current);
  const built = preset.build({ ...initialState, view });
  return display.set(built, { preset: preset.id, presentation, embed });
}

/** A preset ends when its model is changed, and with it the references that it pinned. */
export function leavePreset(before: State, after: State): State {
  const { preset } = display.get(after);
  const isSameVisit = preset !== null && display.get(before) === display.get(after);
  if (!isSameVisit || before.model === after.model) return after;
  const unpinned = settings.set(after, { hermiteReference: null, laguerreReference: null });
  return display.set(unpinned, { preset: null });
}
