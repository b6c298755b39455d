// The values of a model, as the text of a program in any language.

const WIDTH = 96;

/** Fills lines with items, each followed by a comma. */
function wrapped(items: string[], indent: string): string {
  const lines = [""];
  for (const item of items) {
    if (
      lines[lines.length - 1] &&
      indent.length + lines[lines.length - 1].length + item.length > WIDTH
    )
      lines.push("");
    lines[lines.length - 1] += `${item}, `;
  }
  return lines.map((line) => indent + line.trimEnd()).join("\n");
}

/** Names go in a comment, with everything escaped that could end it or hide what follows. */
export function namesComment(names: readonly string[], opening: string): string[] {
  const escaped = (text: string) => `\\u{${text.codePointAt(0)?.toString(16)}}`;
  const quoted = names.map((name) =>
    JSON.stringify(name).replace(/[\p{C}\p{Zl}\p{Zp}]|<(?=\/script|!--)/giu, escaped),
  );
  return names.length > 0
    ? [`${opening} The terms, in order:`, wrapped(quoted, `${opening} `).slice(0, -1)]
    : [];
}

export interface Syntax {
  number(value: number): string;
  /** What stands in a list for a term without a deductible or a limit. */
  none: string;
  true: string;
  false: string;
  /** What opens a list. */
  open: string;
  step: string;
}

type Field = number | boolean | null | Field[];

export function literal(value: Field, syntax: Syntax, indent: string): string {
  if (typeof value === "number") return syntax.number(value);
  if (value === null) return syntax.none;
  if (typeof value === "boolean") return value ? syntax.true : syntax.false;
  const inner = indent + syntax.step;
  const items = value.map((item) => literal(item, syntax, inner));
  const isMatrix = value.some(Array.isArray);
  if (!isMatrix && indent.length + items.join(", ").length < WIDTH - 16)
    return `${syntax.open}${items.join(", ")}]`;
  const body = isMatrix ? items.map((row) => `${inner}${row},`).join("\n") : wrapped(items, inner);
  return `${syntax.open}\n${body}\n${indent}]`;
}

/** A list with a line for each item. */
export const listed = (items: string[], { open, step }: Syntax) =>
  [open, ...items.map((item) => `${step}${step}${item},`), `${step}]`].join("\n");

/** A count or a copula, whose only text is the name of its family. */
export const objectLiteral = (
  value: object | number,
  writeKey: (key: string) => string = String,
) =>
  typeof value === "number"
    ? String(value)
    : `{ ${Object.entries(value)
        .map(([key, entry]) => `${writeKey(key)}: ${JSON.stringify(entry)}`)
        .join(", ")} }`;

/** Text as a string of any of the languages. They escape unprintable characters differently, so those go. */
export const quoted = (text: string) =>
  `"${text.replace(/[\p{C}\p{Zl}\p{Zp}\u00a0]|<(?=\/script|!--)/giu, " ").replace(/["\\]/g, "\\$&")}"`;

export const snakeCase = (name: string) => name.replace(/[A-Z]/g, "_$&").toLowerCase();

/** Rust takes a number for a float only if it has a point or an exponent. */
export const rustNumber = (value: number) =>
  /[.e]/.test(String(value)) ? String(value) : `${value}.0`;
