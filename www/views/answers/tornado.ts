// What matters most: the answer with each input moved down and up, the widest bar first.

import type { State } from "../../state/state.ts";
import { formatCount, sentence } from "../../state/text.ts";
import { button, fill, h, setText } from "../../ui/dom.ts";
import { downloadCsv } from "../../ui/download.ts";
import { withPowers } from "../../ui/powers.ts";
import type { Page } from "../../ui/view.ts";
import type { Result } from "./compute.ts";
import { asksTheSame, isSameQuestion } from "./current.ts";
import type { Bar, End } from "./tasks/tornado-bar.ts";
import {
  barShape,
  endWords,
  largestChange,
  TORNADO_TITLE,
  tornadoKey,
  widestFirst,
} from "./tornado-bars.ts";
import { TornadoRun } from "./tornado-run.ts";

/** The other bars are a click away. */
const BARS_ON_SHOW = 6;

const CSV_HEADINGS = ["Input", "Step", "Input down", "Answer down", "Input up", "Answer up"];

function csvRow({ label, step, down, up }: Bar) {
  return [label, step, down.input.value, down.answer.value, up.input.value, up.answer.value];
}

function barContents(bar: Bar, largest: number): HTMLElement[] {
  const [left, right] = [bar.down, bar.up].sort((first, second) => first.change - second.change);
  const text = (end: End, isOnItsSide: boolean) =>
    h("span", { class: "tornado-end" }, ...(isOnItsSide ? withPowers(end.answer.show) : []));
  const lacksAnswer = [bar.down, bar.up].some(({ reason }) => reason);
  const remark = lacksAnswer ? ", not both possible" : bar.width === 0 ? ", no change" : "";
  return [
    h(
      "span",
      { class: "tornado-name" },
      h("span", { class: "long-name" }, bar.label),
      h("small", {}, ` ${bar.step}${remark}`),
    ),
    text(left, left.change < 0),
    barShape(bar, largest),
    text(right, right.change > 0),
  ];
}

export class Tornado {
  readonly element: HTMLElement;
  /** The tornado of the last final answer. */
  run?: TornadoRun;
  readonly #page: Page;
  readonly #pick: (id: string) => void;
  readonly #about = h("p", { class: "hint" });
  readonly #list = h("ol", { class: "tornado-list" });
  readonly #progress = h("span", { class: "hint" });
  readonly #unfold = button("", () => this.#toggle(), { class: "quiet" });
  readonly #resume = button("", () => this.#start());
  /** The bars on show. Those of an earlier answer stay, faded, until they are replaced. */
  #bars = new Map<string, Bar>();
  #buttons = new Map<string, HTMLButtonElement>();
  /** What `run` was started for, until the page has moved on from it. */
  #state?: State;
  #hasFailed = false;
  #isUnfolded = false;

  /** `pick` is called with the id of the input whose bar is clicked. */
  constructor(page: Page, pick: (id: string) => void) {
    this.#page = page;
    this.#pick = pick;
    const rows = () => widestFirst(this.run?.bars.values() ?? []).map(csvRow);
    const save = button("CSV", () => downloadCsv("tornado", [CSV_HEADINGS, ...rows()]), {
      class: "quiet on-demand",
      "aria-label": `Save as CSV: ${TORNADO_TITLE}`,
    });
    this.element = h(
      "div",
      { id: "tornado", class: "table tornado", role: "group", "aria-label": TORNADO_TITLE },
      h("div", { class: "caption" }, h("h2", {}, TORNADO_TITLE), save),
      this.#about,
      this.#list,
      h("div", { class: "row" }, this.#unfold, this.#resume, this.#progress),
    );
    page.watch((state) => {
      if (!this.#state || asksTheSame(state, this.#state)) return;
      this.#state = undefined;
      this.run?.pause();
      this.#draw();
    });
    this.#draw();
  }

  /** Takes a final result, for the state that the page is in. */
  show({ used, answer, rows }: Result, state: State): void {
    this.element.hidden = "reason" in answer;
    this.#hasFailed = false;
    if ("reason" in answer) {
      this.run = undefined;
      this.fail();
      return;
    }
    if (this.#state) {
      this.run?.resume();
      return;
    }
    const row = rows.find(({ question }) => question === used.question);
    const about = `${row?.label.show}, now ${row?.exact.show}, with one input `;
    fill(this.#about, ...withPowers(about), tornadoKey());
    this.#state = state;
    // Keeping a baseline changes the state, and none of the bars.
    if (!this.run || !isSameQuestion(this.run.used, used))
      this.run = new TornadoRun(this.#page, { state, used, centre: answer }, () => this.#draw());
    this.run.startUnasked();
    this.#draw();
  }

  /** There is no answer, so no bars are to be waited for. */
  fail(): void {
    this.#hasFailed = true;
    this.#draw();
  }

  #start(): void {
    this.run?.start();
    this.#draw();
  }

  #toggle(): void {
    this.#isUnfolded = !this.#isUnfolded;
    this.#draw();
  }

  /** Each input keeps its button, and with it the focus, while the bars change places. */
  #barButton(bar: Bar, largest: number, isCurrent: boolean): HTMLButtonElement {
    const element = this.#buttons.get(bar.id) ?? button("", () => this.#pick(bar.id));
    const words = `${bar.label} ${bar.step}: ${endWords(bar.down)}, and ${endWords(bar.up)}`;
    const reason = bar.down.reason ?? bar.up.reason;
    fill(element, ...barContents(bar, largest));
    element.dataset.input = bar.id;
    element.classList.toggle("earlier", !isCurrent);
    element.title = reason ? `${words}: ${reason}` : words;
    return element;
  }

  #drawBars(run: TornadoRun): void {
    const isCurrent = this.#state !== undefined;
    const earlier = run.isWorking || !isCurrent ? [...this.#bars] : [];
    this.#bars = new Map([
      ...earlier.filter(([id, { label }]) => run.labels.get(id) === label),
      ...run.bars,
    ]);
    const bars = widestFirst(this.#bars.values());
    const largest = largestChange(bars);
    const shown = bars.slice(0, this.#isUnfolded ? undefined : BARS_ON_SHOW);
    this.#buttons = new Map(
      shown.map((bar) => [
        bar.id,
        this.#barButton(bar, largest, isCurrent && run.bars.has(bar.id)),
      ]),
    );
    const buttons = [...this.#buttons.values()];
    const old = [...this.#list.querySelectorAll("button")];
    if (old.length === buttons.length && buttons.every((each, place) => each === old[place]))
      return;
    const focused = buttons.find((each) => each === document.activeElement);
    fill(this.#list, ...buttons.map((each) => h("li", {}, each)));
    focused?.focus({ preventScroll: true });
  }

  #draw(): void {
    const { run } = this;
    if (run) this.#drawBars(run);
    const isCurrent = run !== undefined && this.#state !== undefined;
    const { missing = 0, isWorking = false, fault, labels } = isCurrent ? run : {};
    const count = labels?.size ?? 0;
    const [done, all] = [count - missing, count].map(formatCount);
    this.element.ariaBusy = String(isWorking || !(isCurrent || this.#hasFailed));
    this.element.classList.toggle("outdated-bars", !isCurrent);
    this.element.classList.toggle("unfolded", this.#isUnfolded);
    this.#unfold.hidden = this.#bars.size <= BARS_ON_SHOW;
    setText(this.#unfold, this.#isUnfolded ? "Fewer bars" : "More bars");
    this.#resume.hidden = missing === 0 || isWorking;
    setText(this.#resume, missing < count ? "Compute the rest" : "Compute the tornado");
    const progress = missing > 0 ? `${done} of ${all} inputs solved${isWorking ? "…" : "."}` : "";
    setText(this.#progress, fault ? sentence(fault) : progress);
  }
}
