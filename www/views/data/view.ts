import { checkbox, group, when } from "../../controls/fields.ts";
import { seedButton } from "../../controls/sampling.ts";
import { type Slider, slider } from "../../controls/slider.ts";
import { acceptDrops } from "../../editor/file-choice.ts";
import { createIntake, type Intake, pastedSource } from "../../editor/intake.ts";
import { Figure } from "../../figure/figure.ts";
import type { Diagnostic } from "../../lib/approximation.ts";
import type { SampleTable } from "../../lib/tables.ts";
import { figures, MAX_SAMPLES } from "../../state/settings.ts";
import { data } from "../../state/slices/data.ts";
import type { State } from "../../state/state.ts";
import { formatCount, formatNumber } from "../../state/text.ts";
import { toDecibels } from "../../state/units.ts";
import { formatAmount } from "../../ui/amounts.ts";
import { button, h, setText } from "../../ui/dom.ts";
import { createNotes, type Note } from "../../ui/notes.ts";
import { PENS } from "../../ui/pens.ts";
import { createTable, type TableCell } from "../../ui/table.ts";
import type { Formula, Page, View } from "../../ui/view.ts";
import type { Analysis, FitName } from "./compute.ts";
import { densityPlot, FIT_PENS, quantilePlot, scorePlot } from "./plots.ts";
import "./data.css";

const tex = String.raw;

const formulas: Formula[] = [
  {
    text: "The Hermite expansion corrects a lognormal fit. Its coefficients are means over the logarithms of the data.",
    tex: tex`\hat f(x) = \frac{\varphi(u)}{\sigma x} \sum_{k=0}^K \hat a_k Q_k(u), \qquad u = \frac{\log x - \mu}{\sigma}, \qquad \hat a_k = \frac1n \sum_{i=1}^n Q_k(u_i)`,
  },
  {
    text: "The Laguerre expansion corrects a gamma density, fitted to the data once they are weighted by the tilt.",
    tex: tex`\hat f(x) = e^{\theta x} f_\nu(x) \sum_{k=0}^K \hat b_k Q_k(x), \qquad \hat b_k = \frac1n \sum_{i=1}^n e^{-\theta x_i} Q_k(x_i)`,
  },
  {
    text: "K and θ minimise the cross-validation score of g, the fitted density of the logarithms. Each value is scored by the fit without it, and a margin guards against chasing noise.",
    tex: tex`\int \hat g(z)^2\,dz - \frac2n \sum_{i=1}^n \hat g_{-i}(\log x_i)`,
  },
  {
    text: "The choice also pays for each percentile that it misses. The count of values below the true p-quantile is binomial, so two of the sorted values enclose it, whatever the law. A fit whose own quantile lies outside them misses the data.",
    tex: tex`P\bigl(x_{(j)} \le q_p < x_{(k)}\bigr) = \sum_{i=j}^{k-1} \binom ni p^i (1-p)^{n-i}`,
  },
];

const AUTOMATIC = { hermiteOrder: null, laguerreOrder: null, theta: null };

function sampleIntake(page: Page): Intake {
  const intake = createIntake<SampleTable>(page, {
    kind: "sample",
    prompt: "Open, drop or paste a column of positive numbers.",
    async accept({ values }, name) {
      await page.ask("check-sample", values);
      page.attach("sample", { values, name });
      const settings = { source: name, ...AUTOMATIC, logarithmic: null };
      page.update((state) => figures.set(data.set(state, settings), { zoom: [] }));
    },
  });
  document.addEventListener("paste", (event) => {
    const isElsewhere = (event.target as Element).closest?.("input, textarea, dialog");
    const source = pastedSource(event);
    if (source && intake.element.isConnected && !isElsewhere) intake.read(source);
  });
  return intake;
}

function sourceControls(page: Page, intake: Intake): HTMLElement {
  const draws = slider(page, {
    name: "draws",
    label: "Draws",
    value: data.bind("draws"),
    track: { min: 100, max: MAX_SAMPLES, step: 0.1 },
    logarithmic: true,
    tools: [seedButton(page)],
  });
  const isDrawn = (state: State) => data.get(state).source === null;
  const useDraws = () => page.update((state) => data.set(state, { source: null, ...AUTOMATIC }));
  const back = h("div", { class: "row" }, button("Use draws of the sum", useDraws));
  return group(
    "The data",
    intake.element,
    when(page, isDrawn, draws.element),
    when(page, (state) => !isDrawn(state), back),
  );
}

/** Sliders that show what cross-validation chose, until they are moved. */
function fitSliders(page: Page, latest: () => Analysis | undefined): Slider[] {
  const setting = (key: keyof typeof AUTOMATIC, family: "hermite" | "laguerre", label: string) => {
    const isFixed = (state: State) => data.get(state)[key] !== null;
    const release = () => page.update((state) => data.set(state, { [key]: null }));
    const chosen = () => latest()?.fits[family].parameters?.[key === "theta" ? "theta" : "order"];
    return {
      label,
      pen: PENS[family],
      value: {
        ...data.bind(key),
        get: (state: State) => data.get(state)[key] ?? chosen() ?? Number.NaN,
      },
      detail: (_: number, state: State) => (isFixed(state) ? "" : "automatic"),
      tools: [
        when(
          page,
          isFixed,
          button("Auto", release, {
            class: "quiet",
            "aria-label": `Auto: choose the ${label} by cross-validation`,
          }),
        ),
      ],
    };
  };
  const order = { name: "K", track: { min: 0, max: 40, step: 1 } };
  const decade = () => 10 ** -Math.round(Math.log10(latest()?.spread ?? 1));
  return [
    slider(page, { ...order, ...setting("hermiteOrder", "hermite", "Hermite order K") }),
    slider(page, { ...order, ...setting("laguerreOrder", "laguerre", "Laguerre order K") }),
    slider(page, {
      ...setting("theta", "laguerre", "Tilt θ"),
      name: "theta",
      logarithmic: true,
      track: () => ({ min: decade() / 100, max: 100 * decade(), step: 0.05 }),
    }),
  ];
}

/** With enough digits to tell the values apart, however close together they lie. */
function figureOf(value: number, { quantiles, spread, units }: Analysis): string {
  const more = Math.floor(Math.log10(quantiles.table[0] / spread));
  const digits = 4 + Math.min(11, Math.max(0, more));
  return units && units.unit !== "plain"
    ? formatAmount(value, units, digits)
    : formatNumber(value, digits);
}

function describe(analysis: Analysis, source: string | null): string {
  const { isOwn, size, mean, empty } = analysis;
  const what = isOwn ? `values from “${source}”` : "simulated draws of the sum in the other views";
  const rest =
    empty > 0 ? ` In ${formatCount(empty)} more, which are left out, no term occurred.` : "";
  return `${formatCount(size)} ${what}, with mean ${figureOf(mean, analysis)}.${rest}`;
}

const listOf = (names: FitName[]) =>
  new Intl.ListFormat("en-GB").format(names.map((name) => FIT_PENS[name].label));

/** Which fits to trust. */
function verdictOn({ fits }: Analysis): string {
  const names = (Object.keys(fits) as FitName[]).filter((name) => fits[name].pdf);
  const sound = names.filter((name) => !fits[name].misses?.length);
  const agree = (some: FitName[]) => `${listOf(some)} ${some.length > 1 ? "agree" : "agrees"}`;
  if (sound.length === 3) return "All three fits agree with the data, within sampling noise.";
  if (sound.length > 0) return `Only ${agree(sound)} with the data, within sampling noise.`;
  const inTail = names.filter(
    (name) => !fits[name].misses?.some(({ code }) => code === "misses-tail"),
  );
  if (inTail.length > 0)
    return `Every fit misses the data somewhere, but ${agree(inTail)} with their upper tail.`;
  const closest = names.map((name) => fits[name].better).find(Boolean);
  const second = closest ? ` The automatic ${listOf([closest])} fit comes closest.` : "";
  return `Every fit misses the tail, so quote the data’s own percentiles.${second}`;
}

function remarksOn({ size, shares, fits }: Analysis): string {
  const outside = Math.round(size * (1 - shares.reduce((total, share) => total + share, 0)));
  const remarks = [
    fits.hermite.parameters?.order === 0 && "At K = 0, Hermite is the lognormal fit.",
    outside > 0 &&
      `The histogram leaves out the ${outside > 1 ? `${formatCount(outside)} ` : ""}most extreme; the fits use all.`,
    Object.values(fits).some(({ misses }) => misses?.length) &&
      "An arrow marks a percentile that is further off than sampling noise explains.",
    "A fit knows nothing of the tail beyond the data.",
  ];
  return remarks.filter(Boolean).join(" ");
}

/** The library's sentence, but with a wrong percentile written as the table writes it. */
function missOf({ code, figures, text }: Diagnostic, analysis: Analysis): string {
  if (figures.fitted === undefined || figures.mass !== undefined) return text;
  const [fitted, observed] = [figures.fitted, figures.observed].map((value) =>
    figureOf(value, analysis),
  );
  const part = code === "misses-tail" ? "tail" : "body";
  return `It misses the ${part}: ${fitted} at ${formatNumber(100 * figures.level)}%, where the data have ${observed}.`;
}

function notesOn(analysis: Analysis, source: string | null): Note[] {
  const { fits, isOwn, hasTies } = analysis;
  const notes: Note[] = Object.entries(fits).flatMap(([name, { notes, misses = [] }]) =>
    [...notes, ...misses.map((miss) => missOf(miss, analysis))].map((text) => ({
      pen: FIT_PENS[name as FitName],
      text,
    })),
  );
  if (hasTies)
    notes.push({
      text: "Many values are equal, as rounded or capped amounts are. A high K ripples in trying to fit them.",
    });
  const text = `These settings were made for “${source}”. Data never travel in a link, so draws of the sum stand in until you open them again.`;
  return source !== null && !isOwn ? [{ text }, ...notes] : notes;
}

function quantileRows(analysis: Analysis): TableCell[][] {
  const { tableLevels, quantiles, intervals, fits, size } = analysis;
  const { low, high } = intervals.table;
  const inDecibels = analysis.units?.unit === "decibels";
  const cell = (index: number, value = Number.NaN): TableCell => {
    if (Number.isNaN(value)) return null;
    // The title names decibels, so that the columns fit.
    const text = inDecibels ? toDecibels(value).toFixed(2) : figureOf(value, analysis);
    const [arrow, word] = value > high[index] ? ["↑", "too high"] : ["↓", "too low"];
    if (value >= low[index] && value <= high[index]) return { show: text, value };
    const flag = h("span", { role: "img", "aria-label": word, title: word }, `${arrow}\u2009`);
    return { show: h("span", { class: "missed" }, flag, text), value };
  };
  // Further out, the data's own percentile would only repeat their largest value.
  const isSeen = (index: number) => tableLevels[index] < 0.999 || size >= 1000;
  return Array.from(tableLevels, (level, index) => [
    `${formatNumber(100 * level)}%`,
    cell(index, quantiles.table[index]),
    ...Object.values(fits).map((fit) => cell(index, fit.quantiles?.table[index])),
  ]).filter((_, index) => isSeen(index));
}

const view: View<Analysis> = {
  intro:
    "The expansions need no model, only a sample. Bring a column of positive numbers, such as claims " +
    "or costs, and see both beside a plain lognormal fit. Nothing leaves your browser.",
  formulas,
  ownModel: true,
  mount(page) {
    let latest: Analysis | undefined;
    const sliders = fitSliders(page, () => latest);
    const logScale = checkbox(page, {
      name: "log-values",
      label: "Log scale",
      value: {
        ...data.bind("logarithmic"),
        get: (state) => data.get(state).logarithmic ?? latest?.logarithmic ?? false,
      },
    });
    const nonNegative = checkbox(page, {
      name: "non-negative",
      label: "Remove negative densities",
      value: data.bind("nonNegative"),
    });
    const density = new Figure(page, {
      id: "histogram",
      title: "Histogram and fitted densities",
      tools: [logScale],
    });
    const quantiles = new Figure(page, { id: "quantile-plot", title: "Quantile plot" });
    const scores = new Figure(page, {
      id: "cross-validation",
      title: "Cross-validation: lower is better",
    });
    const table = createTable({ id: "data-quantiles", title: "Percentiles" });
    const tableTitle = table.element.querySelector("h2") as HTMLElement;
    const summary = h("p", { id: "data-summary" });
    const verdict = h("p", { class: "answer", id: "data-verdict" });
    const remarks = h("p", { class: "hint" });
    const notes = createNotes();
    const intake = sampleIntake(page);
    const stage = [
      h("div", { class: "plots" }, density.element),
      h("div", { class: "aside" }, verdict, summary, table.element, notes.element, remarks),
      h("div", { class: "pair" }, quantiles.element, scores.element),
    ];
    for (const part of stage) acceptDrops(part, intake.read);
    return {
      controls: [
        sourceControls(page, intake),
        group("The fits", ...sliders.map(({ element }) => element), nonNegative),
      ],
      stage,
      show(analysis, state) {
        const { source } = data.get(state);
        if (source !== data.get(page.state).source) return;
        if (latest?.isOwn && !analysis.isOwn) intake.clear();
        latest = analysis;
        density.show(densityPlot(analysis));
        quantiles.show(quantilePlot(analysis));
        scores.show(scorePlot(analysis));
        table.show(
          ["Level", "Data", ...Object.values(FIT_PENS).map(({ label }) => label)],
          quantileRows(analysis),
        );
        setText(tableTitle, `Percentiles${analysis.units?.unit === "decibels" ? ", in dB" : ""}`);
        setText(summary, describe(analysis, source));
        setText(verdict, verdictOn(analysis));
        setText(remarks, remarksOn(analysis));
        notes.show(notesOn(analysis, source));
        (logScale.firstChild as HTMLInputElement).checked =
          data.get(page.state).logarithmic ?? analysis.logarithmic;
        for (const each of sliders) each.refresh();
      },
    };
  },
};

export default view;
