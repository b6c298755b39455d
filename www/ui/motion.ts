/** Matches for a reader who has asked that nothing move by itself. */
export const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
