// The page's sum and its question as a JavaScript program.

import { type Model, termCount } from "../../state/model.ts";
import { kindOf } from "../../views/answers/kinds.ts";
import { listed, literal, namesComment, objectLiteral, type Syntax } from "./literals.ts";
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

const JAVASCRIPT: Syntax = {
  number: String,
  none: "null",
  true: "true",
  false: "false",
  open: "[",
  step: "  ",
};

function modelFields(model: Model): string[] {
  const { copula, count, neighbours, ...numbers } = model;
  const found = Object.entries(numbers).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}: ${literal(value, JAVASCRIPT, JAVASCRIPT.step)}`],
  );
  if (copula) found.push(`copula: ${objectLiteral(copula)}`);
  if (neighbours !== undefined) {
    const each = (index: string) => `Array.from({ length: ${termCount(model)} }, (_, ${index}) =>`;
    found.push(`corr: ${each("i")}\n    ${each("j")} (${neighbours}) ** Math.abs(i - j)))`);
  }
  if (Array.isArray(count)) {
    const counts = count.map((each) => objectLiteral(each));
    found.push(`count: ${listed(counts, JAVASCRIPT)}`);
  } else if (count !== undefined) found.push(`count: ${objectLiteral(count)}`);
  return found;
}

const DIALECT: Dialect = {
  language: "javascript",
  number: String,
  name: String,
  ask: (variable, method, args) => `${variable}.${method}(${args.join(", ")})`,
  helpers: {
    fromDecibels: ["const fromDecibels = (level) => 10 ** (level / 10);"],
    fall: ["const fall = ({ value, error }, today) => ({ value: today - value, error });"],
    rise: ["const rise = ({ value, error }, today) => ({ value: value - today, error });"],
    discounted: [
      "const discounted = ({ value, error }, factor) => ({ value: factor * value, error: factor * error });",
    ],
    show: [
      'const show = (label, { value, error }) => console.log("%s: %d ± %d", label, value, error);',
    ],
    showProbability: [
      "const showProbability = (label, { value, error }) =>",
      '  console.log("%s: %d ± %d (%s%%)", label, value, error, (100 * value).toPrecision(4));',
    ],
    showLevel: [
      "const showLevel = (label, { value, error }) => {",
      "  const [level, margin] = [10 * Math.log10(value), -10 * Math.log10(1 - error / value)];",
      '  console.log("%s: %d dB ± %d dB", label, level, margin);',
      "};",
    ],
  },
};

function sumCode({ model, names }: Section, variable: string): string[] {
  return [
    ...namesComment(names, "//"),
    `const ${variable} = new LognormalSum({`,
    ...modelFields(model).map((field) => `${JAVASCRIPT.step}${field},`),
    "});",
  ];
}

function sectionCode(section: Section, isInDecibels: boolean): string[] {
  const { baseline, lines } = section;
  const variable = baseline === undefined ? "sum" : "baseline";
  return [
    ...(ownSum(section, variable, DIALECT) ?? sumCode(section, variable)),
    "",
    ...(baseline === undefined ? [] : [`console.log(${baselineHeading(baseline)});`]),
    ...lines.map((line) => `${printing(line, variable, DIALECT)};`),
    isInDecibels
      ? `console.log("Mean power:", 10 * Math.log10(${variable}.mean), "dB");`
      : `console.log("Mean:", ${variable}.mean);`,
    "",
  ];
}

export function javascriptCode(program: Program): string {
  const { sections, isInDecibels } = program;
  const imports = sections.flatMap(({ problem }) => kindOf(problem).program?.imports ?? []);
  return [
    "// Save as sum.mjs beside an installed lnsum, and run: node sum.mjs",
    `import { ${[...new Set(["init", "LognormalSum", ...imports])].join(", ")} } from "lnsum";`,
    "",
    "await init();",
    "",
    ...helpersOf(program, DIALECT).flat(),
    "",
    ...(isInDecibels ? [`// ${DECIBELS_REMARK}`] : []),
    ...sections.flatMap((section) => sectionCode(section, isInDecibels)),
  ].join("\n");
}
