// The page's model as a program, in JavaScript and in Rust. Both print the same lines.

import type { Count } from "../../lib/model.ts";
import { type Model, termCount } from "../../state/model.ts";
import type { State } from "../../state/state.ts";
import { listed, literal, namesComment, objectLiteral, type Syntax } from "./literals.ts";
import { lossOf, type Printed, printed } from "./printed.ts";

const showing = ({ label, isLoss }: Printed, answer: string) =>
  `show("${label}", ${isLoss ? `loss(${answer})` : answer});`;

export function javascriptCode(state: State): string {
  const syntax = { number: String, open: "[", step: "  " };
  const { copula, count, neighbours, ...numbers } = state.model;
  const fields = Object.entries(numbers).filter(([, value]) => value !== undefined);
  const counts = Array.isArray(count)
    ? listed(
        count.map((each) => objectLiteral(each)),
        syntax,
      )
    : count !== undefined && objectLiteral(count);
  const loss = lossOf(state, "value", String);
  return [
    "// Save as sum.mjs beside an installed lnsum, and run: node sum.mjs",
    'import { init, LognormalSum } from "lnsum";',
    "",
    "await init();",
    "",
    ...namesComment(state.names, "//"),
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
    ...namesComment(state.names, "    //"),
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
