/**
 * Uses the browser's storage, which may be full, or barred in a frame. Returns `undefined` if `use`
 * throws. What could not be stored then lasts until a reload.
 */
export function withStorage<T>(
  kind: "localStorage" | "sessionStorage",
  use: (storage: Storage) => T,
): T | undefined {
  try {
    return use(window[kind]);
  } catch {
    return undefined;
  }
}
