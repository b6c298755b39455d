// Light or dark: the system's choice, until the reader makes another. It is not part of a link.

import { notifyAll } from "../state/listeners.ts";
import { withStorage } from "./storage.ts";

const KEY = "lnsum-theme";
const system = matchMedia("(prefers-color-scheme: dark)");
const root = document.documentElement;
const listeners: (() => void)[] = [];

export type Theme = "light" | "dark";

const systemTheme = (): Theme => (system.matches ? "dark" : "light");

export function currentTheme(): Theme {
  return (root.dataset.theme as Theme | undefined) ?? systemTheme();
}

/** Calls `listener` when plots have to be drawn anew: in other colours, or for another screen. */
export function onAppearanceChange(listener: () => void): void {
  listeners.push(listener);
}

const notify = () => notifyAll(listeners);

export function toggleTheme(): void {
  const theme = currentTheme() === "dark" ? "light" : "dark";
  const isSystems = theme === systemTheme();
  if (isSystems) delete root.dataset.theme;
  else root.dataset.theme = theme;
  withStorage("localStorage", (storage) =>
    isSystems ? storage.removeItem(KEY) : storage.setItem(KEY, theme),
  );
  notify();
}

function watchPixelRatio(): void {
  const changed = () => {
    watchPixelRatio();
    notify();
  };
  matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", changed, {
    once: true,
  });
}

export function startTheme(): void {
  withStorage("localStorage", (storage) => {
    const stored = storage.getItem(KEY);
    if (stored === "light" || stored === "dark") root.dataset.theme = stored;
  });
  system.addEventListener("change", notify);
  watchPixelRatio();
}
