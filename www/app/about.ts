// What the explorer is, the papers that it draws on, and the way to the manual.

import { writeLink } from "../state/link.ts";
import { applyPreset } from "../state/preset.ts";
import { VIEW_TITLES, type ViewId } from "../state/state.ts";
import { openDialog } from "../ui/dialog.ts";
import { type Child, h, section } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import { findPreset } from "./presets.ts";
import "./about.css";

/** A result of a paper, where it is printed, and the view and the preset that show it. */
type Result = [result: string, place: string, view: ViewId, preset: string];

const EXPANSION_RESULTS: Result[] = [
  ["The Hermite and Laguerre expansions beside other estimators", "§1.4", "compare", "test-1"],
  ["How the error falls as the order K rises", "§1.2.4", "convergence", "figure-1.1"],
  ["A lognormal reference converges to the wrong density", "§1.2.3", "reference", "figure-1.2"],
  ["Tilting the sum, so that a gamma reference fits", "§1.3.3", "tilting", "test-1"],
  ["The expansions fitted to a sample alone", "§1.4", "data", "test-6-data"],
];

const LEFT_TAIL_RESULTS: Result[] = [
  ["The tilted lognormal and its Laplace transform", "§2", "tilting", "left-tail-figure-1"],
  ["Drawing from the tilted lognormal", "§4.1", "tilting", "left-tail-figure-2"],
  ["The saddlepoint approximation and importance sampling", "§3–5", "tails", "left-tail-table-2"],
];

/** In a tab of its own, so that a data set on this page is not lost. */
const link = (href: string, text: string) => h("a", { href, target: "_blank" }, text);
const manual = (page: string, text: string) => link(`manual/${page}.html`, text);
const paragraph = (...content: Child[]) => h("p", {}, ...content);

function resultItem(page: Page, [result, place, view, id]: Result): HTMLElement {
  const preset = findPreset(id);
  if (!preset) throw new Error(`there is no preset ${id}`);
  const href = writeLink({ ...applyPreset(preset, page.state), view });
  const onclick = ({ target }: MouseEvent) => (target as Element).closest("dialog")?.close();
  return h(
    "li",
    {},
    h("span", {}, `${result} `, h("span", { class: "hint" }, place)),
    h("a", { href, onclick }, VIEW_TITLES[view]),
  );
}

export function open(page: Page): void {
  const results = (list: Result[]) => h("ul", {}, ...list.map((each) => resultItem(page, each)));
  const dialog = openDialog(
    "About lnsum",
    paragraph(
      "A sum of lognormal variables describes a portfolio, a year’s claims or radio interference, and its distribution has no formula. ",
      "lnsum computes it with an estimate of its error, and shows how the approximations of two papers work. ",
      "It all runs in your browser: nothing that you enter leaves it.",
    ),
    h(
      "nav",
      { class: "row", "aria-label": "The manual" },
      h("b", {}, manual("index", "The manual")),
      manual("using-the-explorer", "Using the explorer"),
      manual("inputs", "Your own problem"),
      manual("lessons", "Writing a lesson"),
      manual("accuracy", "Accuracy"),
    ),
    section(
      "The expansions paper",
      paragraph(
        "Søren Asmussen, Pierre-Olivier Goffard and Patrick J. Laub. ",
        h("cite", {}, "Orthonormal polynomial expansions and lognormal sum densities"),
        ". In Risk and Stochastics, World Scientific, 2019, pages 127–150, ",
        link("https://doi.org/10.1142/9781786341952_0008", "doi:10.1142/9781786341952_0008"),
        ". Its preprint is ",
        link("https://arxiv.org/abs/1601.01763", "arXiv:1601.01763"),
        ".",
      ),
      results(EXPANSION_RESULTS),
    ),
    section(
      "The left-tail paper",
      paragraph(
        "Søren Asmussen, Jens Ledet Jensen and Leonardo Rojas-Nandayapa. ",
        h("cite", {}, "Exponential family techniques for the lognormal left tail"),
        ". Scandinavian Journal of Statistics. Its preprint, of 2014, is ",
        link("https://arxiv.org/abs/1403.4689", "arXiv:1403.4689"),
        ".",
      ),
      results(LEFT_TAIL_RESULTS),
    ),
    paragraph(
      "“The paper” on a view is the one that it is listed under here. The exact curves and the Answers view come from neither, but from ",
      manual("methods-exact", "lnsum’s own methods"),
      ". The manual has ",
      manual("papers", "a link for every figure and table"),
      " of both.",
    ),
    section(
      "Corrections",
      paragraph(
        "Some numbers here differ from the printed ones. Both papers have misprinted formulas, such as the Hermite polynomials’ scale and the gamma sampler’s shape, and some captions give other settings than were used. lnsum follows ",
        manual("corrections", "the corrected forms"),
        ".",
      ),
    ),
    h(
      "p",
      { class: "hint" },
      "lnsum is free software, under the MIT licence. It is not the work of the papers’ authors.",
    ),
  );
  dialog.classList.add("about");
}
