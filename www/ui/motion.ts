const preference = matchMedia("(prefers-reduced-motion: reduce)");
let isStill = false;

/** Matches for a reader who has asked that nothing move by itself, and during `withoutMotion`. */
export const reducedMotion = {
  get matches(): boolean {
    return isStill || preference.matches;
  },
  addEventListener: (type: "change", listener: () => void) =>
    preference.addEventListener(type, listener),
};

/** While `work` lasts, every animation shows its last picture at once. */
export async function withoutMotion(work: () => Promise<void>): Promise<void> {
  isStill = true;
  try {
    await work();
  } finally {
    isStill = false;
  }
}
