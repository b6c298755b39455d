// A native range input, with a box for typing any value, also one beyond the track's ends.

import type { Binding, State } from "../state/state.ts";
import { formatNumber, messageOf, sentence, tidy } from "../state/text.ts";
import { assign, type Child, fill, h, setText, uniqueId } from "../ui/dom.ts";
import { cssColor, type Pen } from "../ui/pens.ts";
import type { Page } from "../ui/view.ts";
import { holdWhileUsed } from "./gesture.ts";

export interface Track {
  min: number;
  max: number;
  /** On a logarithmic track, in decades. */
  step: number;
}

export interface Mark {
  at: number;
  /** A few words on what happens there. */
  label: string;
  /** The side of the mark on which something is impossible or a condition is broken. */
  bad?: "below" | "above";
}

export interface SliderOptions {
  name: string;
  label: string;
  value: Binding<number>;
  /** The track stretches to reach a typed value. It never changes during a drag. */
  track: Track | ((state: State) => Track);
  /** Spaces the track by decades, and rounds its values. */
  logarithmic?: boolean;
  marks?(state: State): Mark[];
  /** A few words beside the label, such as the variance; they are spoken with the value. */
  detail?(value: number, state: State): string;
  /** Colours the slider like the curve that it moves. */
  pen?: Pen;
  /** Small buttons beside the box. */
  tools?: Child[];
}

export interface Slider {
  element: HTMLElement;
  /** Reads its value, track and marks again, for when they depend on a result. */
  refresh(): void;
}

/** Whole numbers in full, and others with as many digits as the box has room for. */
function boxText(value: number): string {
  if (!Number.isFinite(value)) return "";
  if (Number.isInteger(value) && Math.abs(value) < 1e8) return String(value);
  const texts = [5, 4, 3].map((digits) => formatNumber(value, digits));
  return texts.find((text) => text.length <= 7) ?? texts[2];
}

function markElements(marks: Mark[], share: (value: number) => number): HTMLElement[] {
  return marks
    .filter(({ at }) => share(at) >= 0 && share(at) <= 1)
    .map(({ at, label, bad }) => {
      const mark = h("div", { class: `mark ${bad ?? ""}` }, h("span", {}, label));
      mark.style.setProperty("--at", `${100 * share(at)}%`);
      return mark;
    });
}

export function slider(page: Page, options: SliderOptions): Slider {
  const { name, label, value: binding, logarithmic, pen } = options;
  const [id, marksId] = [uniqueId(), uniqueId()];
  const range = h("input", { type: "range", name, id, "aria-describedby": marksId });
  const box = h("input", { type: "number", step: "any", "aria-label": `${label}, typed` });
  const detail = h("span", { class: "detail" });
  const marks = h("div", { class: "marks", id: marksId });
  const problem = h("p", { class: "problem", role: "alert" });
  const head = h(
    "div",
    { class: "slider-head" },
    h("label", { for: id }, label),
    detail,
    ...(options.tools ?? []),
    box,
  );
  const element = h(
    "div",
    { class: "slider" },
    head,
    h("div", { class: "track" }, marks, range),
    problem,
  );
  if (pen) element.style.setProperty("--thumb", cssColor(pen));
  const toTrack = (value: number) => (logarithmic ? Math.log10(value) : value);
  let shownValue: number | undefined;
  let shownMarks = "";

  function layTrack(value: number): void {
    const { min, max, step } =
      typeof options.track === "function" ? options.track(page.state) : options.track;
    const steps = Number.isFinite(toTrack(value))
      ? tidy(toTrack(value) / step)
      : toTrack(min) / step;
    assign(range, {
      min: String(tidy(Math.min(toTrack(min), Math.floor(steps) * step))),
      max: String(tidy(Math.max(toTrack(max), Math.ceil(steps) * step))),
      step: String(step),
    });
  }

  function refresh(): void {
    const value = binding.get(page.state);
    const isInHand = page.isHeld && range.matches(":active, :focus");
    if (!isInHand) layTrack(value);
    assign(range, { value: String(toTrack(value)) });
    if (value !== shownValue) {
      box.value = boxText(value);
      complain("");
    }
    shownValue = value;
    const words = options.detail?.(value, page.state) ?? "";
    setText(detail, words);
    assign(range, { ariaValueText: [formatNumber(value), words].filter(Boolean).join(", ") });

    const list = options.marks?.(page.state) ?? [];
    const [min, max] = [Number(range.min), Number(range.max)];
    const key = JSON.stringify([list, min, max]);
    if (key !== shownMarks)
      fill(marks, ...markElements(list, (at) => (toTrack(at) - min) / (max - min)));
    shownMarks = key;
  }

  function complain(message: string): void {
    setText(problem, message);
    box.ariaInvalid = message ? "true" : null;
  }

  function commit(value: number): void {
    try {
      if (!Number.isFinite(value)) throw new Error("Type a number");
      page.update((state) => binding.set(state, value));
      complain("");
    } catch (error) {
      complain(sentence(messageOf(error)));
    }
  }

  range.addEventListener("input", () => {
    const position = range.valueAsNumber;
    commit(
      logarithmic
        ? Number((10 ** position).toPrecision(Number(range.step) < 0.04 ? 3 : 2))
        : position,
    );
  });
  box.addEventListener("change", () => commit(box.valueAsNumber));
  holdWhileUsed(page, range);
  page.watch(refresh);
  return { element, refresh };
}
