// Σ as a small heat map, each entry of which is a slider.

import { termCount } from "../state/model.ts";
import { compare } from "../state/slices/compare.ts";
import type { State } from "../state/state.ts";
import { formatNumber, messageOf, sentence, tidy } from "../state/text.ts";
import { assign, fill, h, setText, uniqueId } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import { type Entry, entryAt, type SharedEntry } from "./covariance-entries.ts";
import { holdWhileUsed } from "./gesture.ts";
import { ariaNumber } from "./slider.ts";
import { listenToDrag, listenToSteps, stepped, type Track, within } from "./track.ts";
import "./covariance-map.css";

const TITLE = "Matrix Σ";

/** The map shows the first terms of a longer sum, and has room for numbers in a shorter one. */
const MOST = { shown: 8, numbered: 5 };

/** A drag of this many pixels crosses an entry's whole track. */
const TRACK_PIXELS = 240;

/** Puts the joint law of two terms on show, in the view that has it. */
export function choosePair(state: State, row: number, column: number): State {
  const pair = { first: Math.min(row, column), second: Math.max(row, column) };
  const shown = compare.get(state).pair;
  const isShown = shown?.first === pair.first && shown.second === pair.second;
  if (state.view !== "compare" || row === column || isShown) return state;
  return compare.set(state, { pair, pairTotal: null });
}

interface Surroundings {
  page: Page;
  shared(state: State): SharedEntry | undefined;
  /** Writes beside the map. Without words, its usual hint comes back. */
  say(words?: string): void;
}

class Cell {
  readonly element: HTMLElement;
  readonly #text = h("span");
  readonly #map: Surroundings;
  readonly #row: number;
  readonly #column: number;

  constructor(map: Surroundings, row: number, column: number) {
    this.#map = map;
    this.#row = row;
    this.#column = column;
    // The entries below the diagonal mirror those above it, so Tab passes over them.
    const tabindex = row <= column ? 0 : -1;
    const attributes = { role: "slider", tabindex, "data-row": row, "data-column": column };
    this.element = h("div", { ...attributes, class: row === column && "diagonal" }, this.#text);
    this.#listen();
  }

  get #entry(): Entry {
    const { page, shared } = this.#map;
    return entryAt(page.state, this.#row, this.#column, shared(page.state));
  }

  #listen(): void {
    const { element } = this;
    const { page, say } = this.#map;
    holdWhileUsed(page, element);
    listenToDrag(element, () => {
      const start = this.#entry.value.get(page.state);
      return (right, up) =>
        this.#move((track) => {
          const { min, max, step } = this.#entry.track;
          const wanted = start + ((right + up) * (max - min)) / TRACK_PIXELS;
          return within(track, tidy(Math.round(wanted / step) * step) || 0);
        });
    });
    listenToSteps(element, (steps) => this.#move((track, value) => stepped(track, value, steps)));
    const choose = () => page.update((state) => choosePair(state, this.#row, this.#column));
    element.addEventListener("click", choose);
    element.addEventListener("keydown", ({ key }) => key === "Enter" && choose());
    for (const arrival of ["pointerenter", "focus"])
      element.addEventListener(arrival, () => say(this.#entry.lock ?? this.#reading()));
    for (const departure of ["pointerleave", "blur"])
      element.addEventListener(departure, () => say());
  }

  #move(target: (track: Track, value: number) => number): void {
    const { page, say } = this.#map;
    const { value: binding, track: whole, allowed, lock } = this.#entry;
    if (lock) return;
    try {
      const before = binding.get(page.state);
      const track = allowed?.() ?? whole;
      // A typed value may lie between two steps, or beyond the track.
      const [min, max] = [Math.min(track.min, before), Math.max(track.max, before)];
      const value = target({ ...track, min, max }, before);
      page.update((state) => {
        const moved = value === before ? state : binding.set(state, value);
        return choosePair(moved, this.#row, this.#column);
      });
      const isStopped = (value === min && min > whole.min) || (value === max && max < whole.max);
      const stop = `It stops at ${formatNumber(value, 3)}: any further would contradict the other entries.`;
      say(isStopped ? stop : this.#reading());
    } catch (error) {
      say(sentence(messageOf(error)));
    }
  }

  #reading(): string {
    return `${this.element.ariaLabel} is ${this.element.ariaValueText}.`;
  }

  refresh(state: State): void {
    const { element } = this;
    const { label, value: binding, track, unit, lock } = this.#entry;
    const value = binding.get(state);
    const known = Number.isFinite(value) ? tidy(value) : 0;
    const { pair } = compare.get(state);
    const terms = [this.#row, this.#column];
    const isChosen = pair?.first === Math.min(...terms) && pair.second === Math.max(...terms);
    setText(this.#text, formatNumber(Number(value.toFixed(Math.abs(value) < 10 ? 2 : 1)), 3));
    assign(element, {
      ariaLabel: label,
      ariaValueNow: ariaNumber(known),
      ariaValueMin: String(Math.min(track.min, known)),
      ariaValueMax: String(Math.max(track.max, known)),
      ariaValueText: [formatNumber(value, 3), unit].filter(Boolean).join(" "),
      ariaDisabled: lock ? "true" : null,
    });
    element.classList.toggle("negative", value < 0);
    element.classList.toggle("chosen", isChosen && state.view === "compare");
    // The root spreads out the weak correlations, which are the usual ones.
    const depth = Math.sqrt(Math.min(Math.abs(known) / track.max, 1));
    element.style.setProperty("--depth", `${Math.round(100 * depth)}%`);
  }
}

/** `shared` gives the one slider that every pair follows, where pairs cannot differ. */
export function covarianceMap(
  page: Page,
  shared: Surroundings["shared"],
): { element: HTMLElement; refresh(): void } {
  const id = uniqueId();
  const hint = h("p", { class: "hint" });
  const grid = h("div", { class: "entries", role: "group", "aria-labelledby": id });
  const element = h("div", { class: "field covariance" }, h("span", { id }, TITLE), hint, grid);
  // A lesson or an embedded page asks for a control by the name of an input inside it.
  element.append(h("input", { type: "hidden", name: "matrix", "aria-label": TITLE }));
  let cells: Cell[] = [];
  let remark: { words: string; state: State } | undefined;

  function usualHint(state: State): string {
    const n = termCount(state.model);
    if (n === 1) return "One term has only its σ. Drag it.";
    const offDiagonal = shared(state)?.name ?? "correlations";
    const invitation = shared(state)?.lock ? "Drag any σ." : "Drag any entry.";
    const last = n > MOST.shown ? `These are the first ${MOST.shown} terms.` : invitation;
    return `σ on the diagonal, ${offDiagonal} off it. ${last}`;
  }

  function say(words?: string): void {
    remark = words ? { words, state: page.state } : undefined;
    setText(hint, words ?? usualHint(page.state));
  }

  function refresh(): void {
    const { state } = page;
    const size = Math.min(termCount(state.model), MOST.shown);
    if (cells.length !== size ** 2) {
      const cell = (_: unknown, index: number) =>
        new Cell({ page, shared, say }, Math.floor(index / size), index % size);
      cells = Array.from({ length: size ** 2 }, cell);
      fill(grid, ...cells.map((each) => each.element));
      grid.style.setProperty("--size", String(size));
      grid.classList.toggle("numbered", size <= MOST.numbered);
    }
    for (const cell of cells) cell.refresh(state);
    if (remark?.state !== state) say();
  }

  page.watch(refresh);
  return { element, refresh };
}
