// The forms in which a term can be stated, each declared once. The library converts between them.

import { Term, type TermDescription } from "../../lib/term.ts";
import { tidy } from "../text.ts";
import {
  changed,
  FORM_KINDS,
  type FormKind,
  type FormSettings,
  type StatedTerm,
  type TermList,
  USUAL_SETTINGS,
} from "./problem.ts";

/** What kind of number a figure is, which sets its unit, its limits and its steps. */
export type Measure =
  "log" | "amount" | "spread" | "factor" | "return" | "volatility" | "level" | "level-spread";

interface Form {
  title: string;
  /** What the figures are called. */
  captions(settings: FormSettings): string[];
  measures: Measure[];
  /** The library's names for the figures. */
  fields: string[];
  /** The settings that say what the figures mean. */
  settings: (keyof FormSettings)[];
  /** What stays as it is when σ alone is changed. */
  anchor: "mean" | "median";
  describe(figures: number[], settings: FormSettings): TermDescription;
  figuresOf(term: Term, settings: FormSettings): number[];
}

export const percent = (fraction: number) => tidy(100 * fraction);
export const fraction = (percent: number) => Number((percent / 100).toPrecision(15));

type TermFigure = { [Key in keyof Term]: Term[Key] extends number ? Key : never }[keyof Term] &
  string;

/** A form whose figures the library takes and gives under these two names. */
function namedFigures(first: TermFigure, second: TermFigure) {
  return {
    fields: [first, second],
    settings: [],
    describe: ([a, b]) => ({ [first]: a, [second]: b }) as unknown as TermDescription,
    figuresOf: (term) => [term[first], term[second]],
  } satisfies Partial<Form>;
}

function errorFactorBeside(anchor: Form["anchor"], title: string): Form {
  return {
    title,
    captions: () => [anchor, "error factor"],
    measures: ["amount", "factor"],
    fields: [anchor, "errorFactor"],
    settings: ["level"],
    anchor,
    describe: ([centre, errorFactor], { level }) =>
      ({ [anchor]: centre, errorFactor, level }) as unknown as TermDescription,
    figuresOf: (term, { level }) => [term[anchor], term.errorFactor(level)],
  };
}

const percentileName = (p: number) => (p === 0.5 ? "median" : `P${percent(p)}`);

export const FORMS: Record<FormKind, Form> = {
  "mu-sigma": {
    title: "μ and σ",
    captions: () => ["μ", "σ"],
    measures: ["log", "spread"],
    anchor: "median",
    ...namedFigures("mu", "sigma"),
  },
  "mean-sd": {
    title: "Mean and sd",
    captions: () => ["mean", "sd"],
    measures: ["amount", "amount"],
    anchor: "mean",
    ...namedFigures("mean", "sd"),
  },
  "mean-cv": {
    title: "Mean and CV",
    captions: () => ["mean", "CV"],
    measures: ["amount", "spread"],
    anchor: "mean",
    ...namedFigures("mean", "cv"),
  },
  quantiles: {
    title: "Two percentiles",
    captions: ({ p, q }) => [percentileName(p), percentileName(q)],
    measures: ["amount", "amount"],
    fields: ["quantiles", "quantiles"],
    settings: ["p", "q"],
    anchor: "median",
    describe: ([low, high], { p, q }) => ({
      quantiles: [
        { p, value: low },
        { p: q, value: high },
      ],
    }),
    figuresOf: (term, { p, q }) => [term.quantile(p), term.quantile(q)],
  },
  gsd: {
    title: "Median and GSD",
    captions: () => ["median", "GSD"],
    measures: ["amount", "factor"],
    anchor: "median",
    ...namedFigures("median", "gsd"),
  },
  "error-factor": errorFactorBeside("median", "Median and error factor"),
  "mean-error-factor": errorFactorBeside("mean", "Mean and error factor"),
  holding: {
    title: "Return and volatility",
    captions: () => ["return", "volatility"],
    measures: ["return", "volatility"],
    fields: ["expectedReturn", "volatility"],
    settings: ["horizon"],
    anchor: "mean",
    describe: ([growth, spread], { horizon }) => ({
      expectedReturn: fraction(growth),
      volatility: fraction(spread),
      horizon,
    }),
    figuresOf(term, { horizon }) {
      const { expectedReturn, volatility } = term.returns(horizon);
      // Converting back turns a return of zero into the rounding error of μ + σ²/2.
      const isZero = Math.abs(expectedReturn * horizon) < 4 * Number.EPSILON * term.sigma ** 2;
      return [isZero ? 0 : 100 * expectedReturn, 100 * volatility];
    },
  },
  decibels: {
    title: "Decibels",
    captions: () => ["mean", "sd"],
    measures: ["level", "level-spread"],
    anchor: "median",
    ...namedFigures("muDb", "sigmaDb"),
  },
  fixed: {
    title: "A fixed amount",
    captions: () => ["amount"],
    measures: ["amount"],
    fields: ["mean"],
    settings: [],
    anchor: "mean",
    describe: ([mean]) => ({ mean, sd: 0 }),
    figuresOf(term) {
      if (term.sigma > 0)
        throw new Error("it varies, so empty its figures before giving it a fixed amount");
      return [term.mean];
    },
  },
};

export const FORM_TITLES = Object.fromEntries(
  FORM_KINDS.map((kind) => [kind, FORMS[kind].title]),
) as Record<FormKind, string>;

/** The measures whose figures are typed in a unit of their own. */
export const MEASURE_UNITS: Partial<Record<Measure, "%" | "dB">> = {
  return: "%",
  volatility: "%",
  level: "dB",
  "level-spread": "dB",
};

export function settingsOf(term: StatedTerm): FormSettings {
  const { p, q, level, horizon } = { ...USUAL_SETTINGS, ...term };
  return { p, q, level, horizon };
}

/** The form in which the term is on show. */
export const formOf = (term: StatedTerm) => term.shownAs ?? term.form;

/** What stands over the figures on show, such as "return %". */
export function headingsOf(term: StatedTerm): string[] {
  const { captions, measures } = FORMS[formOf(term)];
  return captions(settingsOf(term)).map((caption, place) =>
    [caption, MEASURE_UNITS[measures[place]]].filter(Boolean).join(" "),
  );
}

export const hasSetting = (term: StatedTerm, setting: keyof FormSettings) =>
  FORMS[formOf(term)].settings.includes(setting);

/** A holding's weight is what it is worth today, or its share of that. */
export function weightHeading(
  term: StatedTerm,
  { holdings, worth }: Partial<TermList> = {},
): string {
  if (worth !== undefined) return "share";
  return holdings || formOf(term) === "holding" ? "value" : "weight";
}

/** The library's term, without weight or count. Throws if the figures are impossible. */
const libraryTerm = (term: StatedTerm) =>
  new Term(FORMS[term.form].describe(term.figures, settingsOf(term)));

/** μ and σ that were typed directly are not checked here, so that the engine can explain a bad one. */
export function parametersOf(term: StatedTerm): { mu: number; sigma: number } {
  if (term.form === "mu-sigma") return { mu: term.figures[0], sigma: term.figures[1] };
  const { mu, sigma } = libraryTerm(term);
  return { mu, sigma };
}

/** The round figure that a conversion has missed only by its own rounding, if there is one. */
function withoutRounding(value: number): number {
  const round = Number(value.toPrecision(9));
  return Math.abs(round - value) <= 1e-13 * Math.abs(value) ? round : value;
}

/** The term with the distribution of `source`, stated in the form on show. */
function restated(term: StatedTerm, source: Term): StatedTerm {
  const form = formOf(term);
  const figures = FORMS[form].figuresOf(source, settingsOf(term)).map(withoutRounding);
  if (!figures.every(Number.isFinite))
    throw new Error(`its figures are too large to be given by ${FORMS[form].title.toLowerCase()}`);
  return changed(term, { form, figures, shownAs: undefined });
}

/** The term, stated in the form on show. One that cannot be converted is shown as it was stated. */
export function shownTerm(term: StatedTerm): StatedTerm {
  if (!term.shownAs) return term;
  try {
    return restated(term, libraryTerm(term));
  } catch {
    return changed(term, { shownAs: undefined });
  }
}

export const blankFigures = (form: FormKind) => FORMS[form].fields.map(() => Number.NaN);

export const isBlank = ({ figures }: StatedTerm) => figures.every(Number.isNaN);

/** The same term, shown in another form. Throws if its figures cannot be converted. */
export function inForm(term: StatedTerm, form: FormKind): StatedTerm {
  if (form === term.form) return changed(term, { shownAs: undefined });
  if (isBlank(term))
    return changed(term, { form, figures: blankFigures(form), shownAs: undefined });
  const shown = { ...term, shownAs: form };
  restated(shown, libraryTerm(term));
  return shown;
}

/** Sets one of the figures on show. */
export function withFigure(term: StatedTerm, place: number, value: number): StatedTerm {
  const shown = shownTerm(term);
  if (shown.figures[place] === value) return term;
  return { ...shown, figures: shown.figures.with(place, value) };
}

/** A setting says what the figures on show mean, so changing it keeps them and changes the model. */
export const withSettings = (term: StatedTerm, settings: Partial<FormSettings>): StatedTerm => ({
  ...shownTerm(term),
  ...settings,
});

/** Whether the term is a holding, as it was stated or as it is on show. */
export const hasHorizon = (term: StatedTerm) => [term.form, term.shownAs].includes("holding");

/** A holding keeps its yearly return and volatility, whatever form it is given or shown in. */
export function withHorizon(term: StatedTerm, horizon: number): StatedTerm {
  if (term.form === "holding") return { ...term, horizon };
  const yearly = shownTerm({ ...term, shownAs: "holding" });
  const shownAs = formOf(term) === "holding" ? undefined : formOf(term);
  // A term that is not yet filled in has no yearly figures to keep.
  return yearly.form === "holding" ? changed(yearly, { horizon, shownAs }) : { ...term, horizon };
}

/** Sets μ and keeps σ, or sets σ and keeps the mean or the median, whichever the form speaks of. */
export function withParameter(term: StatedTerm, name: "mu" | "sigma", value: number): StatedTerm {
  const old = parametersOf(term);
  if (old[name] === value) return term;
  const form = formOf(term);
  if (form === "fixed" && name === "sigma")
    return withParameter(inForm(term, "mean-sd"), name, value);
  const parameters = { ...old, [name]: value };
  if (form === "mu-sigma")
    return changed(term, { form, figures: [parameters.mu, parameters.sigma], shownAs: undefined });
  const moved = new Term(parameters);
  const keepsMean = name === "sigma" && FORMS[form].anchor === "mean";
  return restated(
    term,
    keepsMean ? new Term({ mean: libraryTerm(term).mean, cv: moved.cv }) : moved,
  );
}

/** Sets the standard deviation of the value, and keeps the mean. */
export const withSd = (term: StatedTerm, sd: number) =>
  restated(term, new Term({ mean: libraryTerm(term).mean, sd }));

/** The form, figures and settings of a description that holds nothing else. */
function statedFigures(given: TermDescription): StatedTerm {
  if ("quantiles" in given) {
    const [low, high] = given.quantiles;
    return { form: "quantiles", figures: [low.value, high.value], p: low.p, q: high.p };
  }
  if ("volatility" in given) {
    const { expectedReturn, volatility, horizon } = given;
    return { form: "holding", figures: [expectedReturn, volatility].map(percent), horizon };
  }
  if ("sd" in given && given.sd === 0) return { form: "fixed", figures: [given.mean] };
  const numbers = given as unknown as Record<string, number>;
  const form = FORM_KINDS.find((kind) => FORMS[kind].fields.every((field) => field in numbers));
  if (!form) throw new Error(`no form has the figures ${Object.keys(given).join(", ")}`);
  return { form, figures: FORMS[form].fields.map((field) => numbers[field]), level: numbers.level };
}

/** A term of the library or of a table, in the form that it was given in. */
export function statedTerm(description: TermDescription): StatedTerm {
  const { name, weight, count, deductible, limit, ...given } = description;
  const term = statedFigures(given);
  const { fields, settings } = FORMS[term.form];
  const known = [...fields, ...settings, "sd"];
  const stranger = Object.keys(given).find((field) => !known.includes(field));
  if (stranger) throw new Error(`the page cannot state a term’s ${stranger}`);
  return changed(term, {
    name: name || undefined,
    weight: weight === 1 ? undefined : weight,
    count,
    deductible: deductible ?? undefined,
    limit: limit ?? undefined,
  });
}
