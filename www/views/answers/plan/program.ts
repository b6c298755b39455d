// A plan, and the payments that are solved for, as the text of a program.

import { rustNumber, snakeCase } from "../../../editor/share/literals.ts";
import type { Goal } from "../../../lib/paths.ts";
import { libraryPlan } from "../../../state/problem/paths.ts";
import type { StatedPlan } from "../../../state/problem/problem.ts";
import type { Language } from "../question.ts";

const planOf = (sum: string, language: Language) =>
  language === "javascript" ? `${sum}Plan` : `${sum}_plan`;

export function planCode(problem: StatedPlan, language: Language, sum: string): string[] {
  const { stages, ...fields } = libraryPlan(problem);
  const plan = planOf(sum, language);
  switch (language) {
    case "javascript":
      return [
        `const ${plan} = {`,
        ...Object.entries(fields).map(([name, value]) => `  ${name}: ${value},`),
        "  stages: [",
        ...stages.map(
          ({ years, payment, growth }) =>
            `    { years: ${years}, payment: ${payment}, growth: ${growth} },`,
        ),
        "  ],",
        "};",
        `const ${sum} = new LognormalSum(modelOfPlan(${plan}));`,
      ];
    case "python":
      return [
        `${plan} = {`,
        ...Object.entries(fields).map(([name, value]) => `    "${snakeCase(name)}": ${value},`),
        '    "stages": [',
        ...stages.map(
          ({ years, payment, growth }) =>
            `        {"years": ${years}, "payment": ${payment}, "growth": ${growth}},`,
        ),
        "    ],",
        "}",
        `${sum} = lnsum.LognormalSum(**lnsum.model_of_plan(${plan}))`,
      ];
    case "rust": {
      const { start, expectedReturn, volatility, perYear } = fields;
      const figures = [start, expectedReturn, volatility].map(rustNumber).join(", ");
      return [
        "let stages = vec![",
        ...stages.map(({ years, payment, growth = 0 }) => {
          const level = `lnsum::Stage::new(${rustNumber(years)}, ${rustNumber(payment)})`;
          return `    ${level}.with_growth(${rustNumber(growth)}),`;
        }),
        "];",
        `let ${plan} = lnsum::Plan::new(${figures}, ${perYear}, stages);`,
        `let ${sum} = lnsum::LognormalSum::new(&${plan}.model()?)?;`,
      ];
    }
  }
}

/** `solver` is the function's name in JavaScript. */
export function paymentCode(
  solver: string,
  { stage, goal, confidence }: Required<Goal>,
  language: Language,
  sum: string,
): string {
  const plan = planOf(sum, language);
  return {
    javascript: `${solver}(${plan}, { stage: ${stage}, goal: ${goal}, confidence: ${confidence} })`,
    python: `lnsum.${snakeCase(solver)}(${plan}, stage=${stage}, goal=${goal}, confidence=${confidence})`,
    rust: `${plan}.${snakeCase(solver)}(${stage}, ${rustNumber(goal)}, ${rustNumber(confidence)})?`,
  }[language];
}
