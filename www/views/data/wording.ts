// What the view says about the data and the fits.

import type { Diagnostic } from "../../lib/approximation.ts";
import { formatCount, formatNumber } from "../../state/text.ts";
import { formatAmount } from "../../ui/amounts.ts";
import type { Note } from "../../ui/notes.ts";
import type { Analysis, FitName, Lognormal } from "./compute.ts";
import { FIT_PENS } from "./plots.ts";

/** With enough digits to tell the values apart, however close together they lie. */
export function figureOf(value: number, { quantiles, spread, units }: Analysis): string {
  const more = Math.floor(Math.log10(quantiles.table[0] / spread));
  const digits = 4 + Math.min(11, Math.max(0, more));
  return units && units.unit !== "plain"
    ? formatAmount(value, units, digits)
    : formatNumber(value, digits);
}

export function describe(analysis: Analysis, source: string | null): string {
  const { isOwn, size, mean, empty } = analysis;
  const what = isOwn ? `values from “${source}”` : "simulated draws of the sum in the other views";
  const rest =
    empty > 0 ? ` In ${formatCount(empty)} more, which are left out, no term occurred.` : "";
  return `${formatCount(size)} ${what}, with mean ${figureOf(mean, analysis)}.${rest}`;
}

const listOf = (names: FitName[]) =>
  new Intl.ListFormat("en-GB").format(names.map((name) => FIT_PENS[name].label));

/** Which fits to trust. */
export function verdictOn({ fits }: Analysis): string {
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

export function remarksOn({ size, shares, fits }: Analysis): string {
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

export function notesOn(analysis: Analysis, source: string | null): Note[] {
  const { fits, isOwn, hasTies, isRounded } = analysis;
  const notes: Note[] = Object.entries(fits).flatMap(([name, { notes, misses = [] }]) =>
    [...notes, ...misses.map((miss) => missOf(miss, analysis))].map((text) => ({
      pen: FIT_PENS[name as FitName],
      text,
    })),
  );
  if (isRounded) {
    notes.push({
      text: "The values look rounded, so each is taken to stand for all that would round to it.",
    });
  } else if (hasTies) {
    notes.push({
      text: "Many values are equal, as capped amounts are. No density can match such a heap.",
    });
  }
  const text = `These settings were made for “${source}”. Data never travel in a link, so draws of the sum stand in until you open those data.`;
  return source !== null && !isOwn ? [{ text }, ...notes] : notes;
}

/** The parameters of the plain lognormal fit, which describe the natural logarithms of the values. */
export function describeLognormal({ mu, sigma }: Lognormal): string {
  return `The lognormal fit has μ = ${formatNumber(mu, 4)} and σ = ${formatNumber(sigma, 4)}.`;
}
