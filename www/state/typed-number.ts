// A number as someone types it in a box: `0.5%`, `85k`, `1,5`, `(80,000)`, `−104 dBm`.
//
// The spellings are those of a table's cells (crate/tables/src/numbers). A box needs its answer at
// once, and before the readers' module is fetched, so they are read here too. A property test holds
// the two against each other.

/** What a box holds, which decides the signs and words that make sense in it. */
export type BoxKind =
  /** A count or another pure number: `12`, `85k`. */
  | "number"
  /** A value of a term or of the sum: `$1,250`, `4.5m`. */
  | "amount"
  /** A probability, a correlation or σ, in which `0.5%` is 0.005. */
  | "fraction"
  /** An amount or a fraction. */
  | "weight"
  /** A figure that the box shows in percent, in which `0.5%` and `0.5` are both 0.5. */
  | "percent"
  /** A level or a spread in dB. */
  | "decibels";

type Mark = "currency" | "multiple" | "percent" | "decibels";

const ALLOWED: Record<BoxKind, { marks: Mark[]; wanted: string }> = {
  number: { marks: ["multiple"], wanted: "a plain number, such as 12 or 2.5e3" },
  amount: { marks: ["currency", "multiple"], wanted: "an amount, such as 1250.5 or 2 million" },
  fraction: { marks: ["percent"], wanted: "a number, such as 0.25 or 25%" },
  weight: { marks: ["currency", "multiple", "percent"], wanted: "a number, such as 85k or 60%" },
  percent: { marks: ["percent"], wanted: "a percentage, such as 7.5" },
  decibels: { marks: ["decibels"], wanted: "a number of dB, such as -75" },
};

const MARK_WORDS: Record<Mark, string> = {
  currency: "is money",
  multiple: "is in thousands or more",
  percent: "is in percent",
  decibels: "is in dB",
};

/** The power of ten of each word that may follow a number. */
const MULTIPLES = new Map(
  Object.entries({
    3: "k thousand thousands tsd",
    6: "m mm mn mln mio million millions",
    9: "b bn mrd billion billions",
    12: "tn trillion trillions",
  }).flatMap(([power, words]) => words.split(" ").map((word) => [word, Number(power)] as const)),
);

const CURRENCY_CODES: Record<string, string> = { USD: "$", US$: "$", EUR: "€", GBP: "£", JPY: "¥" };
const CURRENCY = /^(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|INR|SEK|NOK|DKK)$/u;

/** What stands before the digits, the digits with their separators, the exponent, and the rest. */
const PARTS = /^([^\d]*?)([.,]?\d(?:[\d.,'’ ]*\d)?[.,]?)(?:e([+-]?\d{1,4}))?([^\d]*)$/i;
/** A word or a sign of currency, or else any one character. */
const TOKEN = /[\p{L}\p{Sc}]*\p{Sc}|\p{L}+|\S/gu;
/** Digits in threes, or the Indian way (12,34,567), with one separator. */
const GROUPED = /^(?:[1-9]\d{0,2}([.,'’ ])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})$/;

/** The digits as JavaScript writes them, if they are a number with this decimal mark. */
function withMark(digits: string, mark: "." | ","): string | undefined {
  const [whole, fraction = "", ...more] = digits.split(mark);
  const isNumber =
    more.length === 0 && /^\d*$/.test(fraction) && (/^\d*$/.test(whole) || GROUPED.test(whole));
  return isNumber ? `${whole.replace(/\D/g, "")}.${fraction}` : undefined;
}

/** What the signs and words around a number say. */
interface Dress {
  isNegative: boolean;
  /** Each mark, as it was typed. */
  marks: Map<Mark, string>;
  /** The power of ten by which they multiply the number. */
  power: number;
}

/** Gives nothing if a word is unknown, or if the signs contradict each other. */
function dressOf(before: string, after: string, ownCurrency: string): Dress | undefined {
  const [leading, trailing] = [before, after].map((side): string[] => side.match(TOKEN) ?? []);
  const dress: Dress = { isNegative: false, marks: new Map(), power: 0 };
  let signs = 0;
  if (leading.includes("(") && trailing.includes(")")) {
    leading.splice(leading.indexOf("("), 1);
    trailing.splice(trailing.indexOf(")"), 1);
    leading.push("-");
  }
  for (const [place, token] of [...leading, ...trailing].entries()) {
    const follows = place >= leading.length;
    if (token === "-" || (token === "+" && !follows)) {
      dress.isNegative = token === "-";
      signs += 1;
      continue;
    }
    const isCurrency = token === ownCurrency || CURRENCY.test(token.toUpperCase());
    const suffix = follows ? suffixOf(token.toLowerCase()) : undefined;
    const [mark, power] = isCurrency ? (["currency", 0] as const) : (suffix ?? []);
    if (!mark || dress.marks.has(mark)) return undefined;
    dress.marks.set(mark, token);
    dress.power += power ?? 0;
  }
  const mixesPercent = dress.marks.has("percent") && dress.marks.size > 1;
  return signs > 1 || mixesPercent ? undefined : dress;
}

function suffixOf(word: string): [Mark, power: number] | undefined {
  if (word === "%") return ["percent", -2];
  if (word === "bp" || word === "bps") return ["percent", -4];
  if (word === "db" || word === "dbm") return ["decibels", 0];
  const power = MULTIPLES.get(word);
  return power === undefined ? undefined : ["multiple", power];
}

const currencySign = (name: string) => CURRENCY_CODES[name.toUpperCase()] ?? name.toUpperCase();

/**
 * The finite number that `text` means in a box of this kind. `currency` is that of the page, if it
 * has one: any other is then refused.
 *
 * The page writes 1,250 and 1.250 the English way, and reads them so. It refuses them where the
 * other way is as likely: `1,250%` and `1.250 €`.
 * @throws An `Error` whose message is a sentence that gives the reason.
 */
export function readTypedNumber(text: string, kind: BoxKind = "number", currency = ""): number {
  const { marks: allowed, wanted } = ALLOWED[kind];
  const typed = text.trim();
  const quoted = `“${typed.length > 40 ? `${typed.slice(0, 40)}…` : typed}”`;
  if (typed === "") throw new Error(`Type ${wanted}.`);

  const plain = typed
    .replace(/[！-～]/g, (wide) => wide.normalize("NFKC"))
    .replace(/[−–]/g, "-")
    .replace(/\s+/g, " ");
  const parts = plain.length <= 400 ? PARTS.exec(plain) : null;
  const [, before = "", digits = "", exponent = "0", after = ""] = parts ?? [];
  const dress = dressOf(before, after, currency);
  const [withPoint, withComma] = [withMark(digits, "."), withMark(digits, ",")];
  if (!parts || !dress || !(withPoint ?? withComma))
    throw new Error(`${quoted} is not a number. Type ${wanted}.`);

  const { marks, isNegative, power } = dress;
  for (const mark of marks.keys()) {
    if (!allowed.includes(mark))
      throw new Error(`${quoted} ${MARK_WORDS[mark]}, but this box takes ${wanted}.`);
  }
  const money = marks.get("currency");
  if (money && currency && currencySign(money) !== currencySign(currency))
    throw new Error(`${quoted} is in ${money}, but the amounts are in ${currency}.`);

  if (withPoint && withComma && Number(withPoint) !== Number(withComma)) {
    const couldBeThousands = allowed.includes("multiple") && !marks.has("percent");
    const isDoubtful = digits.includes(",")
      ? !couldBeThousands || marks.has("multiple")
      : money !== undefined && after.includes(money) && !marks.has("multiple");
    if (isDoubtful) {
      const [small, large] = [Number(withPoint), Number(withComma)].sort((a, b) => a - b);
      throw new Error(`${quoted} could mean ${small} or ${large}. Type one of those.`);
    }
  }
  // Moving the exponent keeps 15% and 0.15 the same double, which a division would not.
  const toPercent = kind === "percent" && marks.has("percent") ? 2 : 0;
  const size = Number(`${withPoint ?? withComma}e${Number(exponent) + power + toPercent}`);
  if (!Number.isFinite(size)) throw new Error(`${quoted} is too large.`);
  return isNegative && size > 0 ? -size : size;
}
