// One row of the table of terms.

import {
  COUNT_MEASURES,
  countOf,
  OCCURRENCE_TITLES,
  OCCURRENCES,
  occurrenceOf,
  recast,
} from "../state/problem/counts.ts";
import {
  FORM_TITLES,
  FORMS,
  hasSetting,
  headingsOf,
  percent,
  settingsOf,
  shownTerm,
  weightHeading,
} from "../state/problem/forms.ts";
import { horizonWords } from "../state/problem/horizon.ts";
import { capitalised } from "../state/problem/measures.ts";
import {
  areSame,
  changed,
  type FormKind,
  POLICY_FIELDS,
  type StatedTerm,
} from "../state/problem/problem.ts";
import { withTerm, withTerms } from "../state/problem/terms.ts";
import { type Child, h } from "../ui/dom.ts";
import { iconButton } from "../ui/icons.ts";
import { BOX_KINDS, type BoxOptions, numberBox, select } from "./boxes.ts";
import type { Desk } from "./desk.ts";
import type { Draft } from "./draft.ts";

/** What the rows share is said once, in the table's headings. What they do not, in each row. */
export interface Columns {
  hasMixedForms: boolean;
  hasMixedCounts: boolean;
  /** Whether there are columns for a deductible and a limit. */
  hasPolicies: boolean;
}

const countKind = ({ count }: StatedTerm) => occurrenceOf(count).kind;

/** What stands beside each figure where the table's headings cannot say it. */
function captionsOf(shown: StatedTerm): string[] {
  const headings = headingsOf(shown);
  const { level, horizon } = settingsOf(shown);
  if (hasSetting(shown, "level")) return headings.with(1, `factor at ${percent(level)}%`);
  const isOtherHorizon = hasSetting(shown, "horizon") && horizon !== 1;
  return isOtherHorizon
    ? headings.with(1, `${headings[1]}, held for ${horizonWords(horizon)}`)
    : headings;
}

export function columnsOf(terms: StatedTerm[], hasPolicies: boolean): Columns {
  const differ = (key: (term: StatedTerm) => string) => new Set(terms.map(key)).size > 1;
  return {
    hasMixedForms: differ((term) => String(captionsOf(shownTerm(term)))),
    hasMixedCounts: differ(countKind),
    hasPolicies,
  };
}

export function headingRow(
  draft: Draft,
  { hasMixedForms, hasMixedCounts, hasPolicies }: Columns,
): Child {
  const heading = (text: string, style?: string) => h("th", { scope: "col", class: style }, text);
  const first = shownTerm(draft.terms[0]);
  const texts = [
    "name",
    ...(hasMixedForms ? ["first figure", "second figure"] : headingsOf(first)),
    hasMixedForms && !draft.holdings ? "weight" : weightHeading(first, draft),
    ...(hasPolicies ? POLICY_FIELDS : []),
    ...(hasMixedCounts ? [] : OCCURRENCES[countKind(first)].captions),
  ];
  return h(
    "tr",
    {},
    ...texts.map((text) => heading(text)),
    countKind(first) !== "once" || hasMixedCounts ? heading("occurs", "menu") : null,
    heading("given by", "menu"),
    h("td"),
  );
}

const cell = (...content: Child[]) => h("td", {}, ...content);

export function termRow(
  desk: Desk,
  index: number,
  { hasMixedForms, hasMixedCounts, hasPolicies }: Columns,
  reform: (kind: FormKind) => void,
): HTMLElement {
  const stated = desk.draft.terms[index];
  const shown = shownTerm(stated);
  const which = `of term ${index + 1}`;
  const current = () => desk.draft.terms[index];
  const withChanges = (changes: Partial<StatedTerm>) =>
    withTerm(desk.draft, index, (term) => changed(term, changes));
  const edit = (changes: Partial<StatedTerm>) => desk.edit(withChanges(changes));
  const box = (caption: string, options: Omit<BoxOptions, "label">) =>
    numberBox({ label: `${caption} ${which}`, currency: desk.units.currency, ...options });

  const nameBox: HTMLInputElement = h("input", {
    type: "text",
    class: "name",
    value: stated.name ?? "",
    placeholder: `Term ${index + 1}`,
    maxlength: 200,
    "aria-label": `Name ${which}`,
    oninput: () => edit({ name: nameBox.value }),
  });

  let { figures } = shown;
  /** Figures that are typed back to those on show leave the term as it was stated. */
  function setFigure(place: number, value: number): void {
    figures = figures.with(place, value);
    const source = areSame(figures, shown.figures) ? stated : { ...shown, figures };
    edit({ form: source.form, figures: source.figures, shownAs: source.shownAs });
  }
  const figureCells = headingsOf(shown).map((heading, place) => {
    const kind = BOX_KINDS[FORMS[shown.form].measures[place]];
    return cell(
      hasMixedForms && h("small", {}, captionsOf(shown)[place]),
      box(heading, { kind, value: figures[place], set: (value) => setFigure(place, value) }),
    );
  });
  if (hasMixedForms && figureCells.length < 2) figureCells.push(cell());

  const weightBox = box(capitalised(weightHeading(shown, desk.draft)), {
    kind: "weight",
    value: stated.weight ?? 1,
    size: hasPolicies ? "medium" : undefined,
    set: (weight) => edit({ weight }),
  });

  const policyBoxes = (hasPolicies ? POLICY_FIELDS : []).map((field) =>
    box(capitalised(field), {
      kind: "amount",
      value: stated[field],
      set: (value) => edit({ [field]: value }),
      clear: () => edit({ [field]: undefined }),
    }),
  );

  // The row keeps its kind of count while it is typed in: a binomial one may pass through 1 trial.
  let occurs = occurrenceOf(stated.count);
  const { captions } = OCCURRENCES[occurs.kind];
  const countBoxes = captions.map((caption, place) => {
    const set = (value: number) => {
      occurs = { ...occurs, figures: occurs.figures.with(place, value) };
      edit({ count: countOf(occurs) });
    };
    const kind = BOX_KINDS[COUNT_MEASURES[caption]];
    return box(caption, { kind, value: occurs.figures[place], set, size: "medium" });
  });
  const countMenu = select(`Count ${which}`, OCCURRENCE_TITLES, occurs.kind, (kind) =>
    desk.replace(withChanges({ count: recast(current().count, kind) })),
  );
  const captioned = countBoxes.flatMap((box, place) => [h("small", {}, captions[place]), box]);
  const countCells = hasMixedCounts
    ? [h("td", { class: "menu" }, countMenu, ...captioned)]
    : [...countBoxes, ...(occurs.kind === "once" ? [] : [countMenu])].map((part) => cell(part));

  const remove = () => {
    const origins = [...desk.draft.terms.keys()].filter((other) => other !== index);
    const terms = origins.map((other) => desk.draft.terms[other]);
    desk.replace(withTerms(desk.draft, terms, origins));
  };

  return h(
    "tr",
    { "data-row": index },
    cell(nameBox),
    ...figureCells,
    ...[weightBox, ...policyBoxes].map((part) => cell(part)),
    ...countCells,
    cell(select(`Form ${which}`, FORM_TITLES, shown.form, reform)),
    cell(desk.draft.terms.length > 1 && iconButton("close", `Remove term ${index + 1}`, remove)),
  );
}
