// Whether this tab shows the bar for writing a lesson. The page asks before it loads any of that.

import { withStorage } from "../../ui/storage.ts";

const KEY = "lnsum: writing a lesson";

export function isWriting(): boolean {
  return Boolean(withStorage("sessionStorage", (storage) => storage.getItem(KEY)));
}

export function setWriting(isOn: boolean): void {
  withStorage("sessionStorage", (storage) => storage.setItem(KEY, isOn ? "yes" : ""));
}
