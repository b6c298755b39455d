import type { Page } from "../ui/view.ts";

const MOVING_KEYS = /^(Arrow|Page|Home|End)/;

/** Makes each drag of an element, and each press of an arrow key on it, one gesture. */
export function holdWhileUsed(page: Page, element: HTMLElement): void {
  let isHolding = false;

  function holdUntil(...endings: string[]): void {
    if (isHolding) return;
    isHolding = true;
    const release = page.hold();
    const listening = new AbortController();
    const end = () => {
      listening.abort();
      isHolding = false;
      release();
    };
    const { signal } = listening;
    for (const ending of endings) addEventListener(ending, end, { signal, capture: true });
    addEventListener("blur", end, { signal });
  }

  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    // A finger on a native slider cancels its pointer, but goes on dragging.
    if (event.pointerType === "touch") holdUntil("touchend", "touchcancel");
    else holdUntil("pointerup", "pointercancel");
  });
  element.addEventListener(
    "keydown",
    (event) => MOVING_KEYS.test(event.key) && holdUntil("keyup"),
    true,
  );
}
