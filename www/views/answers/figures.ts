// The figures on the stage: the sum's distribution, and those that its kind of problem brings.

import { switcher } from "../../controls/fields.ts";
import { Figure } from "../../figure/figure.ts";
import { fill, h } from "../../ui/dom.ts";
import type { Page } from "../../ui/view.ts";
import type { Result } from "./compute.ts";
import { unzooming } from "./controls.ts";
import { kindOf, showsDistribution } from "./kinds.ts";
import { plotOf } from "./plot.ts";

const TITLE = "The distribution of the sum";

export function answerFigures(page: Page) {
  const pictures = switcher(page, {
    name: "picture",
    label: "Picture",
    value: unzooming("picture"),
    choices: { density: "Density", cdf: "CDF", exceedance: "Exceedance" },
  });
  const distribution = new Figure(page, {
    id: "answers-density",
    group: "answers",
    title: TITLE,
    resample: true,
    tools: [pictures],
  });
  const element = h("div", { id: "answers-figures" }, distribution.element);
  /** Made when they are first shown. */
  const others = new Map<string, Figure>();
  let onShow: { title: string; figure: Figure }[] = [];

  function show(result: Result): void {
    const { used, ownPictures } = result;
    const own = (kindOf(used.problem).pictures?.figures ?? []).flatMap(({ plot, ...options }) => {
      const drawn = plot(ownPictures, used, page);
      if (!drawn) return [];
      const figure = others.get(options.id) ?? new Figure(page, options);
      others.set(options.id, figure);
      return [{ title: options.title, figure, plot: drawn }];
    });
    const all = showsDistribution(used.problem)
      ? [{ title: TITLE, figure: distribution, plot: plotOf(page, result) }, ...own]
      : own;
    const elements = all.map(({ figure }) => figure.element);
    const isInPlace = elements.every((each, place) => each === element.children[place]);
    if (!isInPlace || elements.length !== element.children.length) fill(element, ...elements);
    for (const { figure, plot } of all) figure.show(plot);
    // A constant has no picture of its distribution.
    onShow = all.filter(({ figure }) => figure !== distribution || result.picture);
  }

  return { element, show, onShow: () => onShow };
}
