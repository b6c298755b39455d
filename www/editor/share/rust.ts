// The page's sum and its question as a Rust program.

import type { Count } from "../../lib/model.ts";
import { type Model, termCount } from "../../state/model.ts";
import { capitalised } from "../../state/problem/measures.ts";
import { listed, literal, namesComment, rustNumber, type Syntax, snakeCase } from "./literals.ts";
import {
  baselineHeading,
  DECIBELS_REMARK,
  type Dialect,
  helpersOf,
  ownSum,
  type Program,
  printing,
  type Section,
} from "./printed.ts";

const RUST: Syntax = {
  number: rustNumber,
  none: "None",
  true: "true",
  false: "false",
  open: "vec![",
  step: "    ",
};

/** For the fields that a term may be without. */
const OPTIONAL: Syntax = { ...RUST, number: (value) => `Some(${RUST.number(value)})` };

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
  const { n, copula, count, neighbours, deductible, limit, ...numbers } = model;
  const family = copula && capitalised(copula.family);
  const values = Object.entries(numbers).flatMap(([name, value]) => {
    const conversion = ["mu", "sigma", "weights"].includes(name) ? "PerTerm::from" : "";
    const text = value === undefined ? undefined : literal(value, RUST, "    ");
    return text ? [[name, conversion ? `${conversion}(${text})` : text]] : [];
  });
  if (n !== undefined) values.unshift(["n", String(n)]);
  for (const [name, amounts] of Object.entries({ deductible, limit })) {
    if (amounts === undefined || amounts === null) continue;
    const text = literal(amounts, Array.isArray(amounts) ? OPTIONAL : RUST, "    ");
    values.push([name, `PerTerm::from(${text})`]);
  }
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

const lossHelper = (name: string, loss: string) => [
  `fn ${name}(mut answer: lnsum::Estimate, today: f64) -> lnsum::Estimate {`,
  `    answer.value = ${loss};`,
  "    answer",
  "}",
];

const DIALECT: Dialect = {
  language: "rust",
  number: RUST.number,
  name: snakeCase,
  ask: (variable, method, args) => `${variable}.${snakeCase(method)}(${args.join(", ")})?`,
  helpers: {
    fromDecibels: ["fn from_decibels(level: f64) -> f64 {", "    10_f64.powf(level / 10.0)", "}"],
    fall: lossHelper("fall", "today - answer.value"),
    rise: lossHelper("rise", "answer.value - today"),
    discounted: [
      "fn discounted(mut answer: lnsum::Estimate, factor: f64) -> lnsum::Estimate {",
      "    answer.value *= factor;",
      "    answer.error *= factor;",
      "    answer",
      "}",
    ],
    show: [
      "fn show(label: &str, answer: lnsum::Estimate) {",
      '    println!("{label}: {:?} ± {:e}", answer.value, answer.error);',
      "}",
    ],
    showProbability: [
      "fn show_probability(label: &str, answer: lnsum::Estimate) {",
      "    let percent = (100.0 * answer.value) as f32;",
      '    println!("{label}: {:?} ± {:e} ({percent:?}%)", answer.value, answer.error);',
      "}",
    ],
    showLevel: [
      "fn show_level(label: &str, answer: lnsum::Estimate) {",
      "    let level = 10.0 * answer.value.log10();",
      "    let error = -10.0 * (1.0 - answer.error / answer.value).log10();",
      '    println!("{label}: {level:?} dB ± {error:e} dB");',
      "}",
    ],
  },
};

function sumCode({ model, names }: Section, variable: string): string[] {
  return [
    ...namesComment(names, "    //"),
    "    let mut model = Model::default();",
    ...rustModel(model),
    `    let ${variable} = LognormalSum::new(&model)?;`,
  ];
}

function sectionCode(section: Section, isInDecibels: boolean): string[] {
  const { baseline, lines } = section;
  const variable = baseline === undefined ? "sum" : "baseline";
  return [
    ...(ownSum(section, variable, DIALECT)?.map((line) => `    ${line}`) ??
      sumCode(section, variable)),
    "",
    ...(baseline === undefined ? [] : [`    println!("{}", ${baselineHeading(baseline)});`]),
    ...lines.map((line) => `    ${printing(line, variable, DIALECT)};`),
    isInDecibels
      ? `    println!("Mean power: {:?} dB", 10.0 * ${variable}.mean().log10());`
      : `    println!("Mean: {:?}", ${variable}.mean());`,
    "",
  ];
}

export function rustCode(program: Program): string {
  const { sections, isInDecibels } = program;
  const spellsOutModel = sections.some((section) => !ownSum(section, "sum", DIALECT));
  return [
    "// Save as src/main.rs of a crate that depends on lnsum, and run: cargo run --release",
    ...(spellsOutModel ? ["use lnsum::{LognormalSum, Model, PerTerm};"] : []),
    "",
    ...helpersOf(program, DIALECT).flatMap((helper) => [...helper, ""]),
    "fn main() -> Result<(), lnsum::Error> {",
    ...(isInDecibels ? [`    // ${DECIBELS_REMARK}`] : []),
    ...sections.flatMap((section) => sectionCode(section, isInDecibels)),
    "    Ok(())",
    "}",
    "",
  ].join("\n");
}
