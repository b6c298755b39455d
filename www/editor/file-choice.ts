// Getting a file from the user, by a button or by a drop.

import { button, h } from "../ui/dom.ts";

export function openButton(label: string, accept: string, take: (file: File) => void): HTMLElement {
  const onchange = () => {
    const file = input.files?.[0];
    // Cleared, so that choosing the same file again, once it is mended, reads it again.
    input.value = "";
    if (file) take(file);
  };
  const input = h("input", { type: "file", accept, hidden: true, "aria-label": label, onchange });
  return h(
    "span",
    {},
    button(label, () => input.click()),
    input,
  );
}

export function acceptDrops(zone: HTMLElement, take: (file: File) => void): void {
  zone.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.add("drop-over");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("drop-over"));
  zone.addEventListener("drop", (event) => {
    for (const lit of document.querySelectorAll(".drop-over")) lit.classList.remove("drop-over");
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    event.stopPropagation();
    take(file);
  });
}
