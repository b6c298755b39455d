// A table of terms as the reader took it, with a menu of roles over each column and a tick on each row.

import type { ColumnRole, Preview, TermsOptions } from "../lib/tables.ts";
import { formatCount } from "../state/text.ts";
import { button, fill, h } from "../ui/dom.ts";

/** The options of the reader that this table sets. */
export type Corrections = Pick<TermsOptions, "columns" | "rows">;

type Titles = Partial<Record<ColumnRole, string>>;

const PERCENTILES = [1, 2.5, 5, 10, 25, 75, 90, 95, 97.5, 99];

const ROLE_GROUPS: Record<string, Titles> = {
  "Any table": { name: "Name", weight: "Weight or value", ignore: "Not used" },
  "Mean and spread": { mean: "Mean", sd: "Sd", cv: "CV", variance: "Variance" },
  Holdings: {
    expectedReturn: "Expected return",
    volatility: "Volatility",
    horizon: "Horizon",
    side: "Long or short",
  },
  "Median and factor": { median: "Median", gsd: "Geometric sd", errorFactor: "Error factor" },
  Interval: { low: "Low", high: "High", level: "Level" },
  Percentiles: Object.fromEntries(
    PERCENTILES.map((percent) => [`p${percent}`, `${percent}% point`]),
  ),
  Logarithms: { mu: "μ", sigma: "σ", muDb: "Mean in dB", sigmaDb: "Sd in dB" },
  "How often": {
    probability: "Probability",
    frequency: "Frequency",
    frequencyVariance: "Variance of frequency",
    count: "Fixed count",
    trials: "Trials",
  },
  Claims: { deductible: "Deductible", limit: "Limit" },
  "No spread": { amount: "Fixed amount", constant: "Constant" },
};

/** A longer table shows its first rows, its last, and those that were left out, until all are asked for. */
const SHOWN_ROWS = 50;

function roleMenu(
  role: ColumnRole | null,
  label: string,
  choose: (role: ColumnRole) => void,
): HTMLElement {
  const option = ([value, title]: [string, string]) => h("option", { value }, title);
  const isListed = Object.values(ROLE_GROUPS).some((titles) => role && role in titles);
  const menu: HTMLSelectElement = h(
    "select",
    {
      "aria-label": `Role of ${label}`,
      "aria-invalid": role === null && "true",
      onchange: () => choose(menu.value as ColumnRole),
    },
    role === null && h("option", { value: "", disabled: true }, "Choose…"),
    role !== null && !isListed && option([role, `${role.slice(1)}% point`]),
    ...Object.entries(ROLE_GROUPS).map(([label, titles]) =>
      h("optgroup", { label }, ...(Object.entries(titles) as [string, string][]).map(option)),
    ),
  );
  menu.value = role ?? "";
  return menu;
}

/**
 * The roles after one column is given `role`. In a table that `isSettled` the others keep what they
 * show, and one that had this role takes the old one in exchange. Otherwise they are guessed again.
 * A guess is never passed on as given, or the reader would stop saying that it is one.
 */
function withRole(
  { columns }: Preview,
  given: Corrections["columns"],
  isSettled: boolean,
  key: string,
  role: ColumnRole,
): Corrections["columns"] {
  const old = columns.find((column) => column.key === key)?.role;
  const kept = columns.flatMap((column) => {
    if (!column.role || !(isSettled || Object.hasOwn(given ?? {}, column.key))) return [];
    if (column.role !== role || role === "ignore")
      return column.guessed ? [] : [[column.key, column.role]];
    return old ? [[column.key, old]] : [];
  });
  return Object.fromEntries([...kept, [key, role]]);
}

export interface TableAsRead {
  element: HTMLElement;
  /** `isSettled` says that the table was read; `correct` is called with all the corrections so far. */
  show(
    preview: Preview,
    given: Corrections,
    isSettled: boolean,
    correct: (all: Corrections) => void,
  ): void;
  hide(): void;
}

export function createTableAsRead(): TableAsRead {
  const table = h("table", { "aria-label": "The table as read" });
  const more = h("div", { class: "choices" });
  const element = h(
    "details",
    { class: "as-read", hidden: true },
    h("summary", {}, "The table as read"),
    h("div", { class: "scroller" }, table, more),
  );
  let showsAll = false;

  const show: TableAsRead["show"] = (preview, given, isSettled, correct) => {
    const { columns, rows } = preview;
    const classOf = (index: number) => {
      const { role } = columns[index];
      return role === "name" || role === "ignore" ? role : "figure";
    };
    const headings = columns.map(({ key, heading, role }, index) => {
      const choose = (role: ColumnRole) =>
        correct({ ...given, columns: withRole(preview, given.columns, isSettled, key, role) });
      const label = heading || `column ${index + 1}`;
      return h(
        "th",
        { scope: "col", class: classOf(index) },
        roleMenu(role, label, choose),
        h("div", {}, label),
      );
    });
    const line = ({ line, cells, reason, faulty }: Preview["rows"][number]) => {
      const onchange = () => correct({ ...given, rows: { ...given.rows, [line]: tick.checked } });
      const tick: HTMLInputElement = h("input", {
        type: "checkbox",
        checked: reason === null,
        disabled: faulty,
        "aria-label": `Use line ${line}`,
        onchange,
      });
      return h(
        "tr",
        { class: reason !== null && "unused", title: reason ?? undefined },
        h("td", {}, h("label", {}, tick, String(line))),
        ...cells.map((cell, index) => h("td", { class: classOf(index) }, cell)),
      );
    };
    const shown = rows.filter(
      (row, index) =>
        showsAll ||
        index < SHOWN_ROWS ||
        index === rows.length - 1 ||
        row.reason !== null ||
        given.rows?.[row.line],
    );
    const focused = table.contains(document.activeElement) && document.activeElement?.ariaLabel;
    fill(
      table,
      h("thead", {}, h("tr", {}, h("th", { scope: "col" }, "Line"), ...headings)),
      h("tbody", {}, ...shown.map(line)),
    );
    const showAll = () => {
      showsAll = true;
      show(preview, given, isSettled, correct);
    };
    fill(
      more,
      shown.length < rows.length && button(`Show all ${formatCount(rows.length)} rows`, showAll),
    );
    element.open ||= element.hidden === true || !isSettled;
    element.hidden = false;
    const controls = [...table.querySelectorAll<HTMLElement>("select, input")];
    controls.find((control) => control.ariaLabel === focused)?.focus({ preventScroll: true });
    table.querySelector("[aria-invalid]")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  };

  function hide(): void {
    element.hidden = true;
    showsAll = false;
    fill(table);
  }

  return { element, show, hide };
}
