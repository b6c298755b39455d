import { group, switcher, when } from "../../controls/fields.ts";
import { playButton } from "../../controls/play.ts";
import { type Slider, slider } from "../../controls/slider.ts";
import { Figure } from "../../figure/figure.ts";
import { MAX_ORDER } from "../../state/settings.ts";
import { reference } from "../../state/slices/reference.ts";
import type { Binding, State } from "../../state/state.ts";
import { formatNumber, formatScientific } from "../../state/text.ts";
import { h, setText } from "../../ui/dom.ts";
import { createNotes } from "../../ui/notes.ts";
import { PENS } from "../../ui/pens.ts";
import { createTable, type TableCell } from "../../ui/table.ts";
import type { Formula, Page, View } from "../../ui/view.ts";
import type { Demonstration } from "./compute.ts";
import { densityPlot, heydePlot, parsevalPlot } from "./plots.ts";

const tex = String.raw;

const formulas: Formula[] = [
  {
    text: "The expansion around a lognormal reference. Its first K moments are the target’s.",
    tex: tex`\hat f(x) = f_\nu(x) \sum_{k=0}^{K} a_k Q_k(x), \qquad a_k = \operatorname{E}\,Q_k(S)`,
  },
  {
    text: "The lognormal’s orthonormal polynomials (Theorem 1.1), in terms of its moments sᵢ and the Gaussian binomial coefficients.",
    tex: tex`Q_k(x) = \sqrt{\frac{q^k}{(q;q)_k}} \sum_{i=0}^k (-1)^{k-i} \binom{k}{i}_{\!q} \, q^{i(i-1)/2} \, \frac{x^i}{s_i}, \qquad q = e^{-\sigma^2}`,
  },
  {
    text: "If the polynomials were complete, this would be an equality (Parseval’s). The gap is the part of the target that none of them reaches.",
    tex: tex`\sum_{k=0}^{\infty} a_k^2 \;\le\; \int_0^\infty \frac{f(x)^2}{f_\nu(x)}\,dx`,
  },
  {
    text: "Heyde’s densities have the same moments for every ε from −1 to 1, so no polynomial can tell them apart.",
    tex: tex`f_\varepsilon(x) = f_\nu(x) \Bigl(1 + \varepsilon \sin \frac{2\pi(\log x - \mu)}{\sigma^2}\Bigr)`,
  },
];

const MU = { min: -2, max: 2, step: 0.01 };
const SIGMA = { min: 0.2, max: 2.5, step: 0.01 };
const MOMENTS = ["E X", "E X²", "E X³", "E X⁴"];
const PAIRS =
  "The expansion has the target’s first K moments. Heyde’s density has all of the reference’s.";

const isSingle = (state: State) => reference.get(state).target === "lognormal";

function targetControls(page: Page): HTMLElement {
  // The reference of Figure 1.2 would not suit the sum, nor the sum's the single lognormal.
  const target: Binding<"lognormal" | "sum"> = {
    get: (state) => reference.get(state).target,
    set: (state, target) =>
      reference.set(state, {
        target,
        lognormal: target === "sum" ? null : reference.initial.lognormal,
      }),
  };
  const sliders = [
    slider(page, { name: "mu", label: "Log mean μ", value: reference.bind("mu"), track: MU }),
    slider(page, {
      name: "sigma",
      label: "Log spread σ",
      value: reference.bind("sigma"),
      track: SIGMA,
      marks(state) {
        const { lognormal } = reference.get(state);
        return lognormal
          ? [{ at: Math.SQRT2 * lognormal.sigma, label: "diverges", bad: "above" }]
          : [];
      },
    }),
  ];
  return group(
    "The target",
    switcher(page, {
      name: "target",
      label: "Expand",
      value: target,
      choices: { lognormal: "One lognormal", sum: "Your sum" },
    }),
    when(page, isSingle, ...sliders.map(({ element }) => element)),
    when(
      page,
      (state) => !isSingle(state),
      h("p", { class: "hint" }, "The sum is the one set in the other views."),
    ),
  );
}

function referenceSliders(page: Page, chosen: () => Demonstration["lognormal"]): Slider[] {
  const current = (state: State) => reference.get(state).lognormal ?? chosen();
  const parameter = (key: "mu" | "sigma"): Binding<number> => ({
    get: (state) => current(state)[key],
    set: (state, value) => reference.set(state, { lognormal: { ...current(state), [key]: value } }),
  });
  const pen = PENS.reference;
  return [
    slider(page, {
      name: "reference-mu",
      label: "Reference μ",
      value: parameter("mu"),
      track: MU,
      pen,
    }),
    slider(page, {
      name: "reference-sigma",
      label: "Reference σ",
      value: parameter("sigma"),
      track: SIGMA,
      pen,
      marks: (state) =>
        isSingle(state)
          ? [{ at: reference.get(state).sigma / Math.SQRT2, label: "diverges", bad: "below" }]
          : [],
    }),
  ];
}

function verdict({ captured, squaredNorm, order }: Demonstration): string {
  const reached = `At K = ${order} the squared coefficients add up to ${formatNumber(captured[order], 6)}`;
  if (!Number.isFinite(squaredNorm))
    return `${reached}. The target’s squared norm is infinite, so there is nothing to converge to.`;
  const last = captured.length - 1;
  const gap = squaredNorm - captured[last];
  const whole = `${reached}, of the target’s ${formatNumber(squaredNorm, 6)}.`;
  if (gap < 1e-8 * squaredNorm) return `${whole} Here the polynomials miss too little to see.`;
  const hasSettled = last > 1 && captured[last] - captured[last - 2] < 1e-3 * gap;
  return hasSettled
    ? `${whole} However high K goes, a gap of ${formatNumber(gap, 3)} stays.`
    : `${whole} Raise K to see where the sum levels off.`;
}

function momentRows({ targetMoments, fittedMoments, heyde }: Demonstration): TableCell[][] {
  const columns = [targetMoments, fittedMoments, heyde.plainMoments, heyde.rippledMoments];
  const cell = (value = Number.NaN): TableCell =>
    Number.isNaN(value)
      ? null
      : {
          show:
            Math.abs(value) >= 1e-3 && Math.abs(value) < 1e5
              ? formatNumber(value, 5)
              : formatScientific(value, 3),
          value,
        };
  return MOMENTS.map((name, index) => [name, ...columns.map((column) => cell(column[index]))]);
}

const view: View<Demonstration> = {
  intro:
    "The obvious reference for a sum of lognormals is a lognormal, and it fails. The expansion " +
    "matches ever more moments and settles, but on the wrong density: moments do not fix a lognormal.",
  formulas,
  ownModel: true,
  mount(page) {
    let chosen = { mu: Number.NaN, sigma: Number.NaN };
    const references = referenceSliders(page, () => chosen);
    const order = slider(page, {
      name: "K",
      label: "Order K",
      value: reference.bind("order"),
      track: { min: 0, max: 40, step: 1 },
      pen: PENS.lognormalExpansion,
      tools: [playButton(page, "the order K", reference.bind("order"), MAX_ORDER)],
    });
    const ripple = slider(page, {
      name: "epsilon",
      label: "Ripple ε",
      value: reference.bind("epsilon"),
      track: { min: -1, max: 1, step: 0.01 },
    });
    const density = new Figure(page, {
      id: "wrong-limit",
      title: "The expansion and its target",
      group: "reference",
      resample: true,
    });
    const parseval = new Figure(page, { id: "parseval", title: "The Parseval gap" });
    const heyde = new Figure(page, { id: "heyde", title: "Heyde’s family: the same moments" });
    const moments = createTable({ id: "moments", title: "Moments" });
    const answer = h("p", { class: "answer" });
    const notes = createNotes();
    return {
      controls: [
        group("The expansion", order.element, ...references.map(({ element }) => element)),
        targetControls(page),
        group("Heyde’s family", ripple.element),
      ],
      stage: [
        h("div", { class: "plots" }, density.element),
        h(
          "div",
          { class: "aside" },
          answer,
          notes.element,
          moments.element,
          h("p", { class: "hint" }, PAIRS),
        ),
        h("div", { class: "pair" }, parseval.element, heyde.element),
      ],
      show(result) {
        density.show(densityPlot(result));
        parseval.show(parsevalPlot(result));
        heyde.show(heydePlot(result));
        setText(answer, verdict(result));
        notes.show(result.notes.map((text) => ({ pen: PENS.lognormalExpansion, text })));
        moments.show(["Moment", "Target", "Expansion", "Reference", "Heyde"], momentRows(result));
        chosen = result.lognormal;
        for (const each of references) each.refresh();
      },
    };
  },
};

export default view;
