// The page's model as a program, in JavaScript and in Rust. Both print the same lines.

import type { Model } from "../../state/model.ts";
import { answers } from "../../state/slices/answers.ts";
import type { State } from "../../state/state.ts";

const WIDTH = 96;

/** What the program prints: the Answers view's percentile, and its threshold if it has one. */
function questions(state: State): { label: string; method: string; argument: number }[] {
  const { percent, x } = answers.get(state);
  const p = Number((percent / 100).toPrecision(15));
  const percentile = { label: `Percentile ${percent}`, method: "quantile", argument: p };
  if (x === null) return [percentile];
  const atThreshold = { "P(S <= x)": "cdf", "P(S > x)": "sf", "E[max(S - x, 0)]": "stopLoss" };
  const rest = Object.entries(atThreshold).map(([label, method]) => ({
    label: `${label} at x = ${x}`,
    method,
    argument: x,
  }));
  return [percentile, ...rest];
}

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

export function javascriptCode(state: State): string {
  const syntax = { number: String, open: "[", step: "  " };
  const { copula, count, ...numbers } = state.model;
  const fields = Object.entries(numbers).filter(([, value]) => value !== undefined);
  return [
    "// Save as sum.mjs beside an installed lnsum, and run: node sum.mjs",
    'import { init, LognormalSum } from "lnsum";',
    "",
    "await init();",
    "",
    ...namesComment(state.names, ""),
    "const sum = new LognormalSum({",
    ...fields.map(([name, value]) => `  ${name}: ${literal(value, syntax, "  ")},`),
    ...(copula ? [`  copula: ${JSON.stringify(copula)},`] : []),
    ...(count === undefined ? [] : [`  count: ${JSON.stringify(count)},`]),
    "});",
    "",
    'const show = (label, { value, error }) => console.log(label + ":", value, "±", error);',
    'console.log("Mean:", sum.mean);',
    ...questions(state).map(
      ({ label, method, argument }) => `show("${label}", sum.${method}(${argument}));`,
    ),
    "",
  ].join("\n");
}

const RUST: Syntax = {
  number: (value) => (/[.e]/.test(String(value)) ? String(value) : `${value}.0`),
  open: "vec![",
  step: "    ",
};

function rustModel({ n, copula, count, ...numbers }: Model): string[] {
  if (count !== undefined) throw new Error("a model with counts cannot be written in Rust");
  const family = copula && copula.family[0].toUpperCase() + copula.family.slice(1);
  const values = Object.entries(numbers).flatMap(([name, value]) => {
    const conversion = ["mu", "sigma", "weights"].includes(name) ? "PerTerm::from" : "";
    const text = value === undefined ? undefined : literal(value, RUST, "    ");
    return text ? [[name, conversion ? `${conversion}(${text})` : text]] : [];
  });
  if (n !== undefined) values.unshift(["n", String(n)]);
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
  const call = (method: string, argument: number) =>
    `sum.${method.replace("Loss", "_loss")}(${RUST.number(argument)})?`;
  return [
    "// Save as src/main.rs of a crate that depends on lnsum, and run: cargo run --release",
    "use lnsum::{Estimate, LognormalSum, Model, PerTerm};",
    "",
    "fn show(label: &str, answer: Estimate) {",
    '    println!("{label}: {:?} ± {:e}", answer.value, answer.error);',
    "}",
    "",
    "fn main() -> Result<(), lnsum::Error> {",
    ...namesComment(state.names, "    "),
    "    let mut model = Model::default();",
    ...rustModel(state.model),
    "    let sum = LognormalSum::new(&model)?;",
    "",
    '    println!("Mean: {:?}", sum.mean());',
    ...questions(state).map(
      ({ label, method, argument }) => `    show("${label}", ${call(method, argument)});`,
    ),
    "    Ok(())",
    "}",
    "",
  ].join("\n");
}
