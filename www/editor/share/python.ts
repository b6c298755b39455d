// The page's sum and its question as a Python program.

import { type Model, termCount } from "../../state/model.ts";
import {
  listed,
  literal,
  namesComment,
  objectLiteral,
  type Syntax,
  snakeCase,
} from "./literals.ts";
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

const PYTHON: Syntax = {
  number: String,
  none: "None",
  true: "True",
  false: "False",
  open: "[",
  step: "    ",
};

const SCIPY_NAMES: Record<string, string> = {
  quantile: "ppf",
  upperQuantile: "isf",
  logCdf: "logcdf",
  logSf: "logsf",
};

const dictionary = (value: object | number) => objectLiteral(value, JSON.stringify);

function modelArguments(model: Model): string[] {
  const { copula, count, neighbours, ...numbers } = model;
  const found = Object.entries(numbers).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}=${literal(value, PYTHON, PYTHON.step)}`],
  );
  if (copula) found.push(`copula=${dictionary(copula)}`);
  if (neighbours !== undefined) {
    const places = `range(${termCount(model)})`;
    found.push(`corr=[[(${neighbours}) ** abs(i - j) for j in ${places}] for i in ${places}]`);
  }
  if (Array.isArray(count)) found.push(`count=${listed(count.map(dictionary), PYTHON)}`);
  else if (count !== undefined) found.push(`count=${dictionary(count)}`);
  return found;
}

const lossHelper = (name: string, loss: string) => [
  `def ${name}(answer, today):`,
  `    return lnsum.Estimate(${loss}, answer.error, answer.converged)`,
];

const DIALECT: Dialect = {
  language: "python",
  number: String,
  name: snakeCase,
  ask: (variable, method, args) =>
    `${variable}.estimate("${SCIPY_NAMES[method] ?? snakeCase(method)}", ${args.join(", ")})`,
  helpers: {
    fromDecibels: ["def from_decibels(level):", "    return 10 ** (level / 10)"],
    fall: lossHelper("fall", "today - answer.value"),
    rise: lossHelper("rise", "answer.value - today"),
    discounted: [
      "def discounted(answer, factor):",
      "    return lnsum.Estimate(factor * answer.value, factor * answer.error, answer.converged)",
    ],
    show: [
      "def show(label, answer):",
      '    print(f"{label}: {answer.value} ± {answer.error:.2g}")',
    ],
    showProbability: [
      "def show_probability(label, answer):",
      '    print(f"{label}: {answer.value} ± {answer.error:.2g} ({100 * answer.value:.4g}%)")',
    ],
    showLevel: [
      "def show_level(label, answer):",
      "    error = -10 * log10(1 - answer.error / answer.value)",
      '    print(f"{label}: {10 * log10(answer.value)} dB ± {error:.2g} dB")',
    ],
  },
};

function sumCode({ model, names }: Section, variable: string): string[] {
  return [
    ...namesComment(names, "#"),
    `${variable} = lnsum.LognormalSum(`,
    ...modelArguments(model).map((argument) => `${PYTHON.step}${argument},`),
    ")",
  ];
}

function sectionCode(section: Section, isInDecibels: boolean): string[] {
  const { baseline, lines } = section;
  const variable = baseline === undefined ? "total" : "baseline";
  return [
    ...(ownSum(section, variable, DIALECT) ?? sumCode(section, variable)),
    "",
    ...(baseline === undefined ? [] : [`print(${baselineHeading(baseline)})`]),
    ...lines.map((line) => printing(line, variable, DIALECT)),
    isInDecibels
      ? `print("Mean power:", 10 * log10(${variable}.mean()), "dB")`
      : `print("Mean:", ${variable}.mean())`,
    "",
  ];
}

export function pythonCode(program: Program): string {
  const { sections, isInDecibels } = program;
  return [
    "# Save as sum.py, install the lnsum package, and run: python sum.py",
    ...(isInDecibels ? ["from math import log10", ""] : []),
    "import lnsum",
    "",
    ...helpersOf(program, DIALECT).flatMap((helper) => ["", ...helper, ""]),
    "",
    ...(isInDecibels ? [`# ${DECIBELS_REMARK}`] : []),
    ...sections.flatMap((section) => sectionCode(section, isInDecibels)),
  ].join("\n");
}
