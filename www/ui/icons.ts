import { button, svg } from "./dom.ts";

const PATHS = {
  plus: "M8 3v10M3 8h10",
  minus: "M3 8h10",
  up: "M8 13V3M4 7l4-4 4 4",
  down: "M8 3v10M4 9l4 4 4-4",
  close: "M4 4l8 8M12 4l-8 8",
  play: "M5 3.5v9l7.5-4.5z",
  pause: "M5.5 3.5v9M10.5 3.5v9",
  pin: "M5.5 2.5h5M6.5 2.5v4L4.5 9.5h7L9.5 6.5v-4M8 9.5v4.5",
  save: "M8 2.5v7.5M5 7.5l3 3 3-3M3 13h10",
  theme: "M13 9.5A5.5 5.5 0 0 1 6.5 3 5.5 5.5 0 1 0 13 9.5z",
  present: "M2 3h12v8H2zM8 11v3M5 14h6",
};

export type IconName = keyof typeof PATHS;

export function icon(name: IconName): SVGElement {
  return svg(
    "svg",
    { class: "icon", viewBox: "0 0 16 16", "aria-hidden": "true" },
    svg("path", { d: PATHS[name] }),
  );
}

export function iconButton(
  name: IconName,
  label: string,
  onclick: () => unknown,
): HTMLButtonElement {
  return button(icon(name), onclick, { class: "quiet square", "aria-label": label, title: label });
}
