import type { Formula } from "../../ui/view.ts";

export const FORMULAS: Formula[] = [
  {
    text: "The sum: a constant, and weighted lognormal terms that each occur N times, usually once:",
    tex: "S = c + \\sum_i w_i \\sum_{j=1}^{N_i} e^{X_{ij}}, \\quad X_{ij} \\sim N(\\mu_i, \\sigma_i^2)",
  },
  {
    text: "The loss L is V − S if low values are bad, and S − V if high ones are, where V is today’s value. Its value at risk at the confidence α, and its expected shortfall:",
    tex: "\\mathrm{VaR}_\\alpha = \\min\\{\\ell : P(L \\le \\ell) \\ge \\alpha\\}, \\qquad \\mathrm{ES}_\\alpha = \\frac{1}{1 - \\alpha} \\int_\\alpha^1 \\mathrm{VaR}_u \\, du",
  },
  {
    text: "A term’s contribution is its mean over a tail of the sum. With the constant, they add up to the tail’s mean:",
    tex: "E[S \\mid S > q] = c + \\sum_i E[w_i e^{X_i} \\mid S > q]",
  },
  {
    text: "The stop-loss premium, which is also the payoff of a call struck at x:",
    tex: "E[(S - x)^+] = \\int_x^\\infty P(S > s)\\,ds",
  },
  {
    text: "Probability paper plots the normal score of the cdf against ln x, or against decibels. A lognormal is a straight line on it:",
    tex: "\\Phi^{-1}\\big(P(e^X \\le x)\\big) = \\frac{\\ln x - \\mu}{\\sigma}",
  },
  {
    text: "Fenton–Wilkinson puts one lognormal of the same mean and variance in place of the random part T of the sum. Schwartz–Yeh aims at the mean and variance of ln T instead, and MGF matching at two values of E exp(−sT).",
    tex: "\\sigma^2 = \\ln\\left(1 + \\frac{\\operatorname{Var} T}{(E\\,T)^2}\\right), \\quad \\mu = \\ln E\\,T - \\frac{\\sigma^2}{2}",
  },
];
