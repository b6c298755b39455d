import { type Child, fill, h, uniqueId } from "./dom.ts";

/** The room that a menu leaves to the edge of the window, in pixels. */
const MARGIN = 8;

/**
 * Makes `opener` open a small menu under itself, and returns the two together. `items` is called
 * each time. Choosing an item closes the menu, as do Escape and a click elsewhere.
 */
export function popupMenu(opener: HTMLButtonElement, items: () => Child[]): HTMLElement {
  const menu = h("div", { class: "popup", id: uniqueId(), popover: "auto" });
  opener.setAttribute("popovertarget", menu.id);
  menu.addEventListener("beforetoggle", (event) => {
    if ((event as ToggleEvent).newState !== "open") return;
    fill(menu, ...items());
    const { top, right, bottom } = opener.getBoundingClientRect();
    const { clientWidth: width, clientHeight: height } = document.documentElement;
    const opensUp = bottom > 0.7 * height;
    const opensRight = right < width / 2;
    Object.assign(menu.style, {
      top: opensUp ? "auto" : `${bottom}px`,
      bottom: opensUp ? `${height - top}px` : "auto",
      left: opensRight ? `${MARGIN}px` : "auto",
      right: opensRight ? "auto" : `${Math.max(MARGIN, width - right)}px`,
    });
  });
  // In the capturing phase, so that the focus is back on the opener before an item opens a dialog.
  menu.addEventListener("click", () => menu.hidePopover(), { capture: true });
  return h("span", { class: "with-popup" }, opener, menu);
}
