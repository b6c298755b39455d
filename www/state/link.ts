// The state as the fragment of an address: #view=compare&model=(n:4,mu:0,sigma:1)&…&v=3

import { objectOf, readValue, withPunctuation, writeValue } from "./notation.ts";
import { initialState, type State } from "./state.ts";
import { fromStored, storedMatrix, toBrief } from "./stored.ts";

/** Every current browser takes addresses of this many characters. */
export const MAX_LINK_LENGTH = 60_000;

/** Stands in the address for a state that is too large for a link. */
export const TOO_LARGE = "#too-large-for-a-link";

/** The fragment, with its "#", or `TOO_LARGE`. */
export function writeLink(state: State): string {
  if (2 * (storedMatrix(state)?.length ?? 0) ** 2 > MAX_LINK_LENGTH) return TOO_LARGE;
  const parts = Object.entries(toBrief(state)).map(([key, value]) => `${key}=${writeValue(value)}`);
  const link = `#${parts.join("&")}`;
  return link.length > MAX_LINK_LENGTH ? TOO_LARGE : link;
}

function readParts(text: string): State {
  if (text === "") return initialState;
  if (`#${text}` === TOO_LARGE) {
    throw new Error("its model was too large for a link, and has to be shared as a saved file");
  }
  if (text.length >= MAX_LINK_LENGTH)
    throw new Error(`it is longer than ${MAX_LINK_LENGTH} characters`);
  const entries = text.split("&").map((part): [string, unknown] => {
    const equals = part.indexOf("=");
    if (equals < 1) throw new Error(`“${part.slice(0, 40)}” is not of the form name=value`);
    return [part.slice(0, equals), readValue(part.slice(equals + 1))];
  });
  return fromStored(objectOf(entries));
}

/** Throws an error that says why, if the fragment cannot be read. */
export function readLink(fragment: string): State {
  const text = fragment.replace(/^#/, "");
  try {
    return readParts(text);
  } catch {
    // Mail programs and course systems percent-encode an address's brackets, or more of it.
    return readParts(withPunctuation(text));
  }
}
