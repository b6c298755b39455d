// The page's model as a Python program. It prints the same lines as those of code.ts.

import { type Model, termCount } from "../../state/model.ts";
import type { State } from "../../state/state.ts";
import { listed, literal, namesComment, objectLiteral, type Syntax } from "./literals.ts";
import { lossOf, type Printed, printed } from "./printed.ts";

const PYTHON: Syntax = { number: String, open: "[", step: "    " };

const SCIPY_NAMES: Record<string, string> = { quantile: "ppf", upperQuantile: "isf" };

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

export function pythonCode(state: State): string {
  const loss = lossOf(state, "answer.value", String);
  const answer = ({ label, method, argument, isLoss }: Printed) => {
    const question = SCIPY_NAMES[method] ?? method.replace(/[A-Z]/g, "_$&").toLowerCase();
    return [
      `answer = total.estimate("${question}", ${argument})`,
      `print("${label}:", ${isLoss ? loss : "answer.value"}, "±", answer.error)`,
    ];
  };
  return [
    "# Save as sum.py, install the lnsum package, and run: python sum.py",
    "import lnsum",
    "",
    ...namesComment(state.names, "#"),
    "total = lnsum.LognormalSum(",
    ...modelArguments(state.model).map((argument) => `${PYTHON.step}${argument},`),
    ")",
    "",
    'print("Mean:", total.mean())',
    ...printed(state).flatMap(answer),
    "",
  ].join("\n");
}
