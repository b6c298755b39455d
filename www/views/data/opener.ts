// The settings with which newly opened data are shown.

import { sampleOf, withSample } from "../../state/samples.ts";
import { figures } from "../../state/settings.ts";
import { type AttachedSample, AUTOMATIC_FITS, data } from "../../state/slices/data.ts";
import type { State } from "../../state/state.ts";

/**
 * New data get automatic settings, but the data that a link asks for get the link's. Those settings
 * are remembered, since the file may first open at another of its columns.
 */
export class SampleOpener {
  #link?: State;

  open(state: State, sample: AttachedSample): State {
    if (data.get(state).source !== null && !sampleOf(state)) this.#link = state;
    const opened = withSample(state, sample);
    const link = this.#link && asksFor(this.#link, opened) ? this.#link : undefined;
    const { hermiteOrder, laguerreOrder, theta, logarithmic } = link
      ? data.get(link)
      : { ...AUTOMATIC_FITS, logarithmic: null };
    const zoom = link ? figures.get(link).zoom : [];
    const fitted = data.set(opened, { hermiteOrder, laguerreOrder, theta, logarithmic });
    return figures.set(fitted, { zoom });
  }
}

/** A link of version 1 or 2 knows its data only by name. */
function asksFor(link: State, opened: State): boolean {
  const [asked, found] = [data.get(link), data.get(opened)];
  return asked.digest === null ? asked.source === found.source : asked.digest === found.digest;
}
