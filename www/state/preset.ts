// A preset is a set of inputs with a name. Each view lists its own in its presets.ts.

import { areEqual, type Model } from "./model.ts";
import { withModel } from "./problem/current.ts";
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

/** Lets the references follow the model again. A θ that was pinned with its gamma reference goes too. */
export function releaseReferences(state: State): State {
  const { theta, laguerreReference } = settings.get(state);
  return settings.set(state, {
    hermiteReference: null,
    laguerreReference: null,
    theta: laguerreReference ? null : theta,
    tuned: false,
  });
}

/**
 * A preset ends when its model is changed. The references that it pinned, or that were tuned, suit
 * that model alone, so they are released.
 */
export function leavePreset(before: State, after: State): State {
  const isSameVisit = display.get(before) === display.get(after);
  if (!isSameVisit || before.model === after.model) return after;
  if (display.get(after).preset === null && !settings.get(after).tuned) return after;
  return display.set(releaseReferences(after), { preset: null });
}

/** Stands in for a preset while Tails shows the page's first model with independent terms. */
const INDEPENDENT = "independent-terms";

/**
 * Opens another view, which keeps the model. The exception is the model that the page opens with:
 * Tails makes its terms independent, as the saddlepoint needs, and leaving Tails undoes that.
 */
export function openView(state: State, view: ViewId): State {
  const { preset, lesson } = display.get(state);
  const opened = { ...state, view };
  if (lesson || view === state.view) return opened;
  const swap = (model: Model, preset: string | null) =>
    display.set(withModel(opened, model, state.names), { preset });
  if (preset === INDEPENDENT) return swap(initialState.model, null);
  const isUntouched =
    preset === null && !state.problem && areEqual(state.model, initialState.model);
  return view === "tails" && isUntouched ? swap({ ...state.model, rho: 0 }, INDEPENDENT) : opened;
}
