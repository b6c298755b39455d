// A native range input, with a box for typing any value, also one beyond the track's ends.

import type { Binding, State } from "../state/state.ts";
import { formatNumber, formatScientific, messageOf, sentence, tidy } from "../state/text.ts";
import { type BoxKind, readTypedNumber } from "../state/typed-number.ts";
import { units } from "../state/units.ts";
import { assign, type Child, fill, h, setText, uniqueId } from "../ui/dom.ts";
import { cssColor, type Pen } from "../ui/pens.ts";
import { withPowers } from "../ui/powers.ts";
import type { Page } from "../ui/view.ts";
import { holdWhileUsed } from "./gesture.ts";
import { followPointer, shareOf, steer, stepped, type Track } from "./track.ts";

export type { Track };

export interface Mark {
  at: number;
  /** A few words on what happens there. */
  label: string;
  /** The side of the mark on which something is impossible or a condition is broken. */
  bad?: "below" | "above";
}

export interface SliderOptions {
  name: string;
  /** Tells apart sliders of one name, where a lesson or an embedded page asks for one. */
  key?: string;
  label: string | ((state: State) => string);
  value: Binding<number>;
  /** The track stretches to reach a typed value. It never changes during a drag. */
  track: Track | ((state: State) => Track);
  /** Set if the track may have a `negativeShare`, or an end that lies between two steps. */
  uneven?: boolean;
  /** Spaces the track by decades, and rounds its values. */
  logarithmic?: boolean;
  marks?(state: State): Mark[];
  /** A few words beside the label, such as the variance; they are spoken with the value. */
  detail?(value: number, state: State): string;
  /** Written after the box, and spoken with the value. */
  unit?(state: State): string;
  /** Which signs and words may be typed in the box. By default, those that suit its `unit`. */
  holds?(state: State): BoxKind | undefined;
  /** Writes the value in the box and for a screen reader, in a way that the box can read back. */
  format?(value: number, state: State): string | undefined;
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

/** The characters that the box has room for. */
const BOX_WIDTH = 7;

/** In full if it fits, as a typed value does, and otherwise with fewer digits or an exponent. */
function boxText(value: number): string {
  if (!Number.isFinite(value)) return "";
  if (Number.isInteger(value) && Math.abs(value) < 1e7) return String(value);
  const texts = [
    ...[12, 4, 3].map((digits) => formatNumber(value, digits)),
    formatScientific(value, 3),
  ];
  return texts.find((text) => text.length <= BOX_WIDTH) ?? texts[3];
}

const KINDS_BY_UNIT: Record<string, BoxKind | undefined> = { "%": "percent", dB: "decibels" };

const BOX_STEPS: Record<string, number | undefined> = { ArrowUp: 1, ArrowDown: -1 };

/** ARIA takes no exponent. */
export const ariaNumber = new Intl.NumberFormat("en", {
  useGrouping: false,
  maximumSignificantDigits: 17,
}).format;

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
  const { name, key, label, value: binding, logarithmic, pen } = options;
  const [id, marksId] = [uniqueId(), uniqueId()];
  const range = h("input", {
    type: "range",
    name,
    id,
    "data-key": key,
    "aria-describedby": marksId,
  });
  const box = h("input", {
    type: "text",
    role: "spinbutton",
    class: "typed",
    size: BOX_WIDTH,
    autocomplete: "off",
  });
  const caption = h("label", { for: id });
  const detail = h("span", { class: "detail" });
  const unit = h("span", { class: "unit" });
  const marks = h("div", { class: "marks", id: marksId });
  const problem = h("p", { class: "problem", role: "alert" });
  const head = h(
    "div",
    { class: "slider-head" },
    caption,
    detail,
    ...(options.tools ?? []),
    box,
    unit,
  );
  const area = h("div", { class: "track" }, marks, range);
  const element = h("div", { class: "slider" }, head, area, problem);
  if (pen) element.style.setProperty("--thumb", cssColor(pen));
  const toTrack = (value: number) => (logarithmic ? Math.log10(value) : value);
  const fromTrack = (position: number) =>
    logarithmic ? Number((10 ** position).toPrecision(track.step < 0.04 ? 3 : 2)) : position;
  let shown: { value: number; formatted?: string } | undefined;
  let shownMarks = "";

  let track: Track;

  function layTrack(value: number): void {
    const asked = typeof options.track === "function" ? options.track(page.state) : options.track;
    const { step } = asked;
    const [low, high, at] = [asked.min, asked.max, value].map(toTrack);
    const steps = tidy(at / step);
    const min = at < low && at > -Infinity ? tidy(Math.floor(steps) * step) : low;
    const max = at > high && at < Infinity ? tidy(Math.ceil(steps) * step) : high;
    track = { ...asked, min: options.uneven ? min : tidy(min), max: tidy(max) };
    assign(range, {
      min: String(track.min),
      max: String(track.max),
      step: options.uneven ? "any" : String(step),
    });
  }

  function refresh(): void {
    const value = binding.get(page.state);
    const title = typeof label === "string" ? label : label(page.state);
    setText(caption, title);
    assign(box, { ariaLabel: `${title}, typed` });
    const isInHand = page.isHeld && range.matches(":active, :focus");
    if (!isInHand || !track) layTrack(value);
    assign(range, { value: String(toTrack(value)) });
    if (options.uneven) {
      const offset = shareOf(track, value) - shareOf({ ...track, negativeShare: 0 }, value);
      area.style.setProperty("--offset", String(offset || 0));
    }
    const formatted = options.format?.(value, page.state);
    if (value !== shown?.value || formatted !== shown.formatted) {
      box.value = formatted ?? boxText(value);
      box.ariaValueNow = Number.isFinite(value) ? ariaNumber(value) : null;
      complain("");
    }
    shown = { value, formatted };
    const words = options.detail?.(value, page.state) ?? "";
    if (detail.textContent !== words) fill(detail, ...withPowers(words));
    setText(unit, options.unit?.(page.state) ?? "");
    const spoken = `${formatted ?? formatNumber(value)} ${unit.textContent}`.trim();
    assign(range, { ariaValueText: [spoken, words].filter(Boolean).join(", ") });

    const list = options.marks?.(page.state) ?? [];
    const drawn = JSON.stringify([list, track]);
    if (drawn !== shownMarks)
      fill(marks, ...markElements(list, (at) => shareOf(track, toTrack(at))));
    shownMarks = drawn;
  }

  function complain(message: string): void {
    setText(problem, message);
    box.ariaInvalid = message ? "true" : null;
  }

  function typedValue(): number {
    const { unit: ofSum, currency } = units.get(page.state);
    const kind = options.holds?.(page.state) ?? KINDS_BY_UNIT[unit.textContent] ?? "weight";
    return readTypedNumber(box.value, kind, ofSum === "money" ? currency : "");
  }

  function commit(read: () => number): void {
    try {
      const value = read();
      page.update((state) => binding.set(state, value));
      complain("");
    } catch (error) {
      complain(sentence(messageOf(error)));
    }
  }

  range.addEventListener("input", () => {
    // A browser may round the value at an end to just outside the track.
    const position = Math.max(track.min, range.valueAsNumber);
    commit(() => fromTrack(position));
  });
  box.addEventListener("change", () => commit(typedValue));
  box.addEventListener("keydown", (event) => {
    const steps = BOX_STEPS[event.key];
    if (!steps) return;
    event.preventDefault();
    commit(() => fromTrack(stepped(track, range.valueAsNumber, steps)));
  });
  page.onReplace(() => {
    if (shown) box.value = shown.formatted ?? boxText(shown.value);
    complain("");
  });
  holdWhileUsed(page, area);
  const moveTo = (position: number) => {
    const value = fromTrack(position);
    if (value !== binding.get(page.state)) commit(() => value);
  };
  (options.uneven ? steer : followPointer)(range, marks, () => track, moveTo);
  page.watch(refresh);
  return { element, refresh };
}
