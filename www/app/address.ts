// Keeps the address and the state in step. Each gesture is one entry in the history.

import { readLink, TOO_LARGE, writeLink } from "../state/link.ts";
import { notifyAll } from "../state/listeners.ts";
import type { State } from "../state/state.ts";
import type { Store } from "../state/store.ts";
import { fromStored } from "../state/stored.ts";
import { messageOf } from "../state/text.ts";
import { keep, recall } from "./large-states.ts";

/** Safari refuses more than 100 writes to the history in ten seconds. */
const BURST = 60;
const REFILL_MS = 300;

/** A frame shares its history with the page around it, whose Back button is not ours to fill. */
const isFramed = window !== window.top;

/** The state of the history's current entry. */
async function currentEntry(): Promise<State> {
  const { hash } = location;
  const held: unknown = hash === TOO_LARGE ? history.state : null;
  // An entry that the first release made holds the whole state.
  if (typeof held === "object" && held !== null) return fromStored(held);
  return (typeof held === "string" && (await recall(held))) || readLink(hash);
}

export interface Address {
  /** Calls `listener` after a link, Back or Forward has replaced the state. */
  onVisit(listener: () => void): void;
  /** Keeps changes out of the history, until the function that it returns is called. */
  pause(): () => void;
}

/** `report` gets the reason why a link cannot be read, and `null` once the address is another. */
export async function connectAddress(
  store: Store,
  report: (problem: string | null) => void,
): Promise<Address> {
  const listeners: (() => void)[] = [];
  let isPaused = false;
  let written: State;
  let allowance = BURST;
  let countedAt = performance.now();
  let timer = 0;
  let visits = 0;

  async function read(): Promise<void> {
    clearTimeout(timer);
    const visit = ++visits;
    const [entry] = await Promise.allSettled([currentEntry()]);
    if (visit !== visits) return;
    written = entry.status === "fulfilled" ? entry.value : store.state;
    report(entry.status === "fulfilled" ? null : messageOf(entry.reason));
    store.replace(written);
    if (entry.status === "fulfilled") notifyAll(listeners);
  }

  function write(): void {
    clearTimeout(timer);
    if (store.state === written) return;
    const link = writeLink(store.state);
    written = store.state;
    if (link === location.hash && link !== TOO_LARGE) return;
    report(null);
    allowance--;
    const key = link === TOO_LARGE ? keep(written) : null;
    try {
      history[isFramed ? "replaceState" : "pushState"](key, "", link);
    } catch {
      // The browser may refuse. The page works on, and the next change writes the address again.
    }
  }

  function writeSoon(): void {
    const now = performance.now();
    allowance = Math.min(BURST, allowance + (now - countedAt) / REFILL_MS);
    countedAt = now;
    clearTimeout(timer);
    if (store.isHeld || isPaused) return;
    if (allowance >= 1) write();
    else timer = window.setTimeout(write, REFILL_MS);
  }

  addEventListener("popstate", read);
  await read();
  store.subscribe(writeSoon);
  return {
    onVisit: (listener) => listeners.push(listener),
    pause() {
      isPaused = true;
      return () => {
        isPaused = false;
        writeSoon();
      };
    },
  };
}
