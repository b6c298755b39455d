// One row of the table of terms.

import type { FormKind } from "../state/slices/stated.ts";
import { type Child, h } from "../ui/dom.ts";
import { iconButton } from "../ui/icons.ts";
import { OCCURRENCE_TITLES, OCCURRENCES, recast } from "./counts.ts";
import { type Desk, numberBox, select } from "./desk.ts";
import { type Row, withRows } from "./draft.ts";
import { FORM_TITLES } from "./form-titles.ts";
import { type Figures, hasErrorFactor, layoutOf, percent, weightHeading } from "./forms.ts";

/** What the rows share is said once, in the table's headings. What they do not, in each row. */
export interface Columns {
  hasMixedForms: boolean;
  hasMixedCounts: boolean;
}

export function columnsOf(rows: Row[]): Columns {
  const differ = (key: (row: Row) => string) => new Set(rows.map(key)).size > 1;
  return {
    hasMixedForms: differ(({ form }) => JSON.stringify(form)),
    hasMixedCounts: differ(({ occurs }) => occurs.kind),
  };
}

export function headingRow([first]: Row[], { hasMixedForms, hasMixedCounts }: Columns): Child {
  const heading = (text: string, style?: string) => h("th", { scope: "col", class: style }, text);
  const figures = hasMixedForms
    ? ["first figure", "second figure", "weight"]
    : [...layoutOf(first.form).headings, weightHeading(first.form)];
  const counts = hasMixedCounts ? [] : OCCURRENCES[first.occurs.kind].captions;
  return h(
    "tr",
    {},
    ...["name", ...figures, ...counts].map((text) => heading(text)),
    first.occurs.kind !== "once" || hasMixedCounts ? heading("occurs", "menu") : null,
    heading("given by", "menu"),
    h("td"),
  );
}

export function termRow(
  desk: Desk,
  index: number,
  { hasMixedForms, hasMixedCounts }: Columns,
  reform: (kind: FormKind) => void,
): HTMLElement {
  const { form, figures, weight, occurs, name } = desk.draft.rows[index];
  const which = `of term ${index + 1}`;
  const current = () => desk.draft.rows[index];
  const changed = (changes: Partial<Row>) => ({
    ...desk.draft,
    rows: desk.draft.rows.with(index, { ...current(), ...changes }),
  });
  const edit = (changes: Partial<Row>) => desk.edit(changed(changes));
  const cell = (...content: Child[]) => h("td", {}, ...content);

  const nameBox: HTMLInputElement = h("input", {
    type: "text",
    value: name,
    placeholder: `Term ${index + 1}`,
    maxlength: 200,
    "aria-label": `Name ${which}`,
    oninput: () => edit({ name: nameBox.value }),
    onchange: () => nameBox.dispatchEvent(new Event("renamed", { bubbles: true })),
  });

  const figureCells = layoutOf(form).headings.map((heading, place) => {
    const set = (value: number) =>
      edit({ figures: current().figures.with(place, value) as Figures, known: undefined });
    const caption = hasErrorFactor(form) && place === 1 ? `factor at ${percent(form.q)}%` : heading;
    return cell(
      hasMixedForms && h("small", {}, caption),
      numberBox(`${heading} ${which}`, figures[place], set),
    );
  });

  const weightLabel = form.kind === "holding" ? "Value" : "Weight";
  const weightBox = numberBox(`${weightLabel} ${which}`, weight, (weight) => edit({ weight }));

  const { captions } = OCCURRENCES[occurs.kind];
  const countBoxes = captions.map((caption, place) =>
    numberBox(`${caption} ${which}`, occurs.figures[place], (value) =>
      edit({ occurs: { ...occurs, figures: current().occurs.figures.with(place, value) } }),
    ),
  );
  for (const box of countBoxes) box.className = "medium";
  const countMenu = select(`Count ${which}`, OCCURRENCE_TITLES, occurs.kind, (kind) =>
    desk.replace(changed({ occurs: recast(current().occurs, kind) })),
  );
  const captioned = countBoxes.flatMap((box, place) => [h("small", {}, captions[place]), box]);
  const countCells = hasMixedCounts
    ? [h("td", { class: "menu" }, countMenu, ...captioned)]
    : [...countBoxes, ...(occurs.kind === "once" ? [] : [countMenu])].map((part) => cell(part));

  const remove = () => {
    const origins = [...desk.draft.rows.keys()].filter((other) => other !== index);
    const rows = origins.map((other) => desk.draft.rows[other]);
    desk.replace(withRows(desk.draft, rows, origins));
  };

  return h(
    "tr",
    { "data-row": index },
    cell(nameBox),
    ...figureCells,
    cell(weightBox),
    ...countCells,
    cell(select(`Form ${which}`, FORM_TITLES, form.kind, reform)),
    cell(desk.draft.rows.length > 1 && iconButton("close", `Remove term ${index + 1}`, remove)),
  );
}
