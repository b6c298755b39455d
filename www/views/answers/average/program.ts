// An average of prices, and the Greeks of an option on it, as the text of a program.

import { rustNumber, snakeCase } from "../../../editor/share/literals.ts";
import { libraryAverage } from "../../../state/problem/paths.ts";
import type { StatedAverage } from "../../../state/problem/problem.ts";
import type { Language } from "../question.ts";

const averageOf = (sum: string, language: Language) =>
  language === "javascript" ? `${sum}Average` : `${sum}_average`;

export function averageCode(problem: StatedAverage, language: Language, sum: string): string[] {
  const { times: _, ...fields } = libraryAverage(problem);
  const { maturity, dates } = problem;
  const average = averageOf(sum, language);
  switch (language) {
    case "javascript":
      return [
        `const ${average} = {`,
        ...Object.entries(fields).map(([name, value]) => `  ${name}: ${value},`),
        `  times: Array.from({ length: ${dates} }, (_, i) => (${maturity} * (i + 1)) / ${dates}),`,
        "};",
        `const ${sum} = new LognormalSum(modelOfAverage(${average}));`,
      ];
    case "python":
      return [
        `${average} = {`,
        ...Object.entries(fields).map(([name, value]) => `    "${snakeCase(name)}": ${value},`),
        `    "times": [${maturity} * (i + 1) / ${dates} for i in range(${dates})],`,
        "}",
        `${sum} = lnsum.LognormalSum(**lnsum.model_of_average(${average}))`,
      ];
    case "rust": {
      const figures = [fields.spot, fields.rate, fields.volatility].map(rustNumber).join(", ");
      const time = `${rustNumber(maturity)} * f64::from(i) / ${rustNumber(dates)}`;
      return [
        `let times = (1..=${dates}).map(|i| ${time}).collect();`,
        `let ${average} = lnsum::Average::new(${figures}, times)`,
        `    .with_dividend_yield(${rustNumber(fields.dividendYield ?? 0)});`,
        `let ${sum} = lnsum::LognormalSum::new(&${average}.model()?)?;`,
      ];
    }
  }
}

/** `greek` is its name in JavaScript. */
export function greekCode(greek: string, strike: number, language: Language, sum: string): string {
  const average = averageOf(sum, language);
  return {
    javascript: `optionPrices(${average}, ${strike}).${greek}`,
    python: `lnsum.option_prices(${average}, ${strike}).${snakeCase(greek)}`,
    rust: `${average}.option_prices(${rustNumber(strike)})?.${snakeCase(greek)}`,
  }[language];
}
