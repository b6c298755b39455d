// The page's model as a program, in JavaScript and in Rust. Both print the same lines.

import type { Count } from "../../lib/model.ts";
import { type Model, termCount } from "../../state/model.ts";
import type { State } from "../../state/state.ts";
import { lossOf, type Printed, printed } from "./printed.ts";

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
function namesComment(names: readonly string[], indent: string): string[] {
  const escaped = (text: string) => `\\u{${text.codePointAt(0)?.toString(16)}}`;
  const quoted = names.map((name) =>
    JSON.stringify(name).replace(/[\p{C}\p{Zl}\p{Zp}]|<(?=\/script|!--)/giu, escaped),
  );
  return names.length > 0
    ? [`${indent}// The terms, in order:`, wrapped(quoted, `${indent}// `).slice(0, -1)]
    : [];
}

interface Syntax {
  number(value: number): string;
  /** What opens a list. */
  open: string;
  step: string;
}

type Numbers = number | Numbers[];

function literal(value: Numbers, syntax: Syntax, indent: string): string {
  if (typeof value === "number") return syntax.number(value);
  const inner = indent + syntax.step;
  const items = value.map((item) => literal(item, syntax, inner));
  const isMatrix = value.some(Array.isArray);
  if (!isMatrix && indent.length + items.join(", ").length < WIDTH - 16)
    return `${syntax.open}${items.join(", ")}]`;
  const body = isMatrix ? items.map((row) => `${inner}${row},`).join("\n") : wrapped(items, inner);
  return `${syntax.open}\n${body}\n${indent}]`;
}

/** A list with a line for each item. */
const listed = (items: string[], { open, step }: Syntax) =>
  [open, ...items.map((item) => `${step}${step}${item},`), `${step}]`].join("\n");

/** A count or a copula, whose only text is the name of its family. */
const objectLiteral = (value: object | number) =>
  typeof value === "number"
    ? String(value)
    : `{ ${Object.entries(value)
        .map(([key, entry]) => `${key}: ${JSON.stringify(entry)}`)
        .join(", ")} }`;

const showing = ({ label, isLoss }: Printed, answer: string) =>
  `show("${label}", ${isLoss ? `loss(${answer})` : answer});`;

export function javascriptCode(state: State): string {
  const syntax = { number: String, open: "[", step: "  " };
  const { copula, count, neighbours, ...numbers } = state.model;
  const fields = Object.entries(numbers).filter(([, value]) => value !== undefined);
  const counts = Array.isArray(count)
    ? listed(count.map(objectLiteral), syntax)
    : count !== undefined && objectLiteral(count);
  const loss = lossOf(state, "value", String);
  return [
    "// Save as sum.mjs beside an installed lnsum, and run: node sum.mjs",
    'import { init, LognormalSum } from "lnsum";',
    "",
    "await init();",
    "",
    ...namesComment(state.names, ""),
    ...(neighbours === undefined
      ? []
      : [`const places = [...Array(${termCount(state.model)}).keys()];`]),
    "const sum = new LognormalSum({",
    ...fields.map(([name, value]) => `  ${name}: ${literal(value, syntax, "  ")},`),
    ...(copula ? [`  copula: ${objectLiteral(copula)},`] : []),
    ...(neighbours === undefined
      ? []
      : [`  corr: places.map((i) => places.map((j) => (${neighbours}) ** Math.abs(i - j))),`]),
    ...(counts ? [`  count: ${counts},`] : []),
    "});",
    "",
    'const show = (label, { value, error }) => console.log(label + ":", value, "±", error);',
    ...(loss ? [`const loss = ({ value, error }) => ({ value: ${loss}, error });`] : []),
    'console.log("Mean:", sum.mean);',
    ...printed(state).map((line) => showing(line, `sum.${line.method}(${line.argument})`)),
    "",
  ].join("\n");
}

const RUST: Syntax = {
  number: (value) => (/[.e]/.test(String(value)) ? String(value) : `${value}.0`),
  open: "vec![",
  step: "    ",
};

function rustCount(count: Count): string {
  if (typeof count === "number") return `lnsum::Count::Fixed(${count})`;
  const { family, ...figures } = count;
  const variant = family.replace(/(?:^|-)(.)/g, (_, letter) => letter.toUpperCase());
  const fields = Object.entries(figures).map(
    ([name, value]) => `${name}: ${name === "trials" ? value : RUST.number(value)}`,
  );
  return `lnsum::Count::${variant} { ${fields.join(", ")} }`;
}

function rustModel(model: Model): string[] {
  const { n, copula, count, neighbours, ...numbers } = model;
  const family = copula && copula.family[0].toUpperCase() + copula.family.slice(1);
  const values = Object.entries(numbers).flatMap(([name, value]) => {
    const conversion = ["mu", "sigma", "weights"].includes(name) ? "PerTerm::from" : "";
    const text = value === undefined ? undefined : literal(value, RUST, "    ");
    return text ? [[name, conversion ? `${conversion}(${text})` : text]] : [];
  });
  if (n !== undefined) values.unshift(["n", String(n)]);
  if (count !== undefined) {
    const text = Array.isArray(count) ? listed(count.map(rustCount), RUST) : rustCount(count);
    values.push(["count", `PerTerm::from(${text})`]);
  }
  if (neighbours !== undefined) {
    const places = `(0..${termCount(model)}_i32)`;
    const entry = `f64::powi(${RUST.number(neighbours)}, (i - j).abs())`;
    values.push(["corr", `${places}.map(|i| ${places}.map(|j| ${entry}).collect()).collect()`]);
  }
  if (copula) {
    const [way, strength] =
      copula.theta === undefined ? ["tau", copula.tau ?? 0] : ["theta", copula.theta];
    values.push([
      "copula",
      `lnsum::Copula::from_${way}(lnsum::CopulaFamily::${family}, ${RUST.number(strength)})`,
    ]);
  }
  return values.map(([name, value]) => `    model.${name} = Some(${value});`);
}

export function rustCode(state: State): string {
  const call = ({ method, argument }: Printed) =>
    `sum.${method.replace(/[A-Z]/g, "_$&").toLowerCase()}(${RUST.number(argument)})?`;
  const loss = lossOf(state, "answer.value", RUST.number);
  const lossFunction = [
    "fn loss(mut answer: Estimate) -> Estimate {",
    `    answer.value = ${loss};`,
    "    answer",
    "}",
    "",
  ];
  return [
    "// Save as src/main.rs of a crate that depends on lnsum, and run: cargo run --release",
    "use lnsum::{Estimate, LognormalSum, Model, PerTerm};",
    "",
    "fn show(label: &str, answer: Estimate) {",
    '    println!("{label}: {:?} ± {:e}", answer.value, answer.error);',
    "}",
    "",
    ...(loss ? lossFunction : []),
    "fn main() -> Result<(), lnsum::Error> {",
    ...namesComment(state.names, "    "),
    "    let mut model = Model::default();",
    ...rustModel(state.model),
    "    let sum = LognormalSum::new(&model)?;",
    "",
    '    println!("Mean: {:?}", sum.mean());',
    ...printed(state).map((line) => `    ${showing(line, call(line))}`),
    "    Ok(())",
    "}",
    "",
  ].join("\n");
}
