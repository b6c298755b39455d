// The HTML that embeds the explorer in another page: a view, a lesson, or one figure with sliders.

import { writeLink } from "../state/link.ts";
import { display, type Focus } from "../state/settings.ts";
import { type State, VIEW_TITLES } from "../state/state.ts";
import { focusChooser } from "./focus-chooser.ts";

/** In pixels, for a column of 720. A row holds three sliders there. */
const HEIGHTS = { view: 760, figure: 440, row: 56 };
const SLIDERS_IN_A_ROW = 3;

const escaped = (text: string) =>
  text
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replaceAll("&#38;", "&amp;");

function heightOf(focus: Focus | null): number {
  if (!focus) return HEIGHTS.view;
  const rows = Math.ceil((focus.sliders?.length ?? 0) / SLIDERS_IN_A_ROW);
  const isTall =
    focus.parts.length > 1 || document.getElementById(focus.parts[0])?.querySelector("figure");
  return (isTall ? HEIGHTS.view : HEIGHTS.figure) + rows * HEIGHTS.row;
}

/** The state of an embedded page that shows `focus`, or else the lesson or the whole view. */
export function embedded(state: State, focus: Focus | null = null): State {
  const framed = display.set(state, { embed: true, presentation: false });
  const isWholeLesson = !focus && display.get(state).lesson;
  return isWholeLesson ? framed : display.set(framed, { focus, lesson: null });
}

export function frameCode(state: State, title: string, focus: Focus | null = null): string {
  const address = new URL(writeLink(embedded(state, focus)), location.href).href;
  return `<iframe src="${escaped(address)}" title="lnsum: ${escaped(title)}" width="100%" height="${heightOf(focus)}" loading="lazy"></iframe>`;
}

/** Controls that choose from the view on show. `onCode` gets the frame's HTML, at once too. */
export function embedChooser(state: State, onCode: (html: string) => void): HTMLElement {
  const { lesson, presentation, focus } = display.get(state);
  const wholeTitle = lesson ? "a lesson" : VIEW_TITLES[state.view];
  const write = () => onCode(frameCode(state, chooser.title() ?? wholeTitle, chooser.focus()));
  const presented = presentation && !lesson ? focus : null;
  const chooser = focusChooser({
    labels: { menu: "What to embed", sliders: "Sliders to embed" },
    whole: lesson ? "The lesson, from this step" : "The whole view",
    initial: presented && { parts: presented.parts },
    onChange: write,
  });
  write();
  return chooser.element;
}
