// Keeps the address and the state in step. Each gesture is one entry in the history.

import { readLink, TOO_LARGE, writeLink } from "../state/link.ts";
import type { State } from "../state/state.ts";
import type { Store } from "../state/store.ts";
import { fromStored, toStored } from "../state/stored.ts";
import { messageOf } from "../state/text.ts";

/** Safari refuses more than 100 writes to the history in ten seconds. */
const BURST = 60;
const REFILL_MS = 300;

/** `report` gets the reason why a link cannot be read, and `null` once one has been. */
export function connectAddress(store: Store, report: (problem: string | null) => void): void {
  let written: State;
  let allowance = BURST;
  let countedAt = performance.now();
  let timer = 0;

  function read(): void {
    clearTimeout(timer);
    try {
      const isOwnEntry = location.hash === TOO_LARGE && history.state !== null;
      written = isOwnEntry ? fromStored(history.state) : readLink(location.hash);
      report(null);
    } catch (error) {
      written = store.state;
      report(messageOf(error));
    }
    store.replace(written);
  }

  function write(): void {
    clearTimeout(timer);
    if (store.state === written) return;
    const link = writeLink(store.state);
    written = store.state;
    if (link === location.hash && link !== TOO_LARGE) return;
    allowance--;
    history.pushState(link === TOO_LARGE ? toStored(written) : null, "", link);
  }

  function writeSoon(): void {
    const now = performance.now();
    allowance = Math.min(BURST, allowance + (now - countedAt) / REFILL_MS);
    countedAt = now;
    clearTimeout(timer);
    if (store.isHeld) return;
    if (allowance >= 1) write();
    else timer = window.setTimeout(write, REFILL_MS);
  }

  read();
  store.subscribe(writeSoon);
  addEventListener("popstate", read);
}
