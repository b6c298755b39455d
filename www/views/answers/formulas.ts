import type { Formula } from "../../ui/view.ts";

export const formulas: Formula[] = [
  {
    text: "The sum: a constant, and weighted lognormal terms that each occur N times, usually once:",
    tex: "S = c + \\sum_i w_i \\sum_{j=1}^{N_i} e^{X_{ij}}, \\qquad X_{ij} \\sim \\mathcal N(\\mu_i, \\sigma_i^2)",
    symbols: {
      S: "the sum",
      c: "the constant, or shift",
      w_i: "the weight of term i",
      N_i: "how often that term occurs",
      "X_{ij}": "its logarithm in occurrence j",
      "\\mu_i, \\sigma_i": "the mean and standard deviation of that logarithm",
      "\\mathcal N": "the normal distribution, with its mean and variance",
    },
  },
  {
    text: "The loss L is V − S if low values are bad, and S − V if high ones are, where V is today’s value. Its value at risk at the confidence α, and its expected shortfall:",
    tex: "\\mathrm{VaR}_\\alpha = \\min\\{\\ell : P(L \\le \\ell) \\ge \\alpha\\}, \\qquad \\mathrm{ES}_\\alpha = \\frac{1}{1 - \\alpha} \\int_\\alpha^1 \\mathrm{VaR}_u \\, du",
    symbols: {
      L: "the loss",
      "\\ell": "a value of it",
      "\\alpha, u": "levels of confidence",
      P: "probability",
      "\\mathrm{VaR}": "the value at risk",
      "\\mathrm{ES}": "the expected shortfall",
    },
  },
  {
    text: "A term’s contribution is its mean over a tail of the sum. With the constant, they add up to the tail’s mean:",
    tex: "E[S \\mid S > q] = c + \\sum_i E[w_i e^{X_i} \\mid S > q]",
    symbols: {
      "E[Y \\mid A]": "the mean of Y, given that A happens",
      q: "the value of the sum at which the tail begins",
    },
  },
  {
    text: "The stop-loss premium, which is also the payoff of a call struck at x:",
    tex: "E[(S - x)^+] = \\int_x^\\infty P(S > s)\\,ds",
    symbols: {
      x: "the threshold",
      s: "a value of the sum above it",
      "y^+": "y if it is positive, and otherwise 0",
    },
  },
  {
    text: "A put pays what the sum lacks of x. A layer pays the sum’s excess over x, up to its limit. A discount factor turns either into a price:",
    tex: "D\\,E[(x - S)^+], \\qquad D\\,E[\\min((S - x)^+, M)]",
    symbols: {
      D: "the discount factor",
      M: "the limit of the layer",
    },
  },
  {
    text: "With a deductible and a limit, each occurrence of a term pays this in place of its whole size:",
    tex: "\\min((e^{X_{ij}} - d_i)^+, m_i)",
    symbols: { "d_i, m_i": "the deductible and the limit of term i" },
  },
  {
    text: "Probability paper plots the normal score of the cdf against ln x, or against decibels. A lognormal is a straight line on it:",
    tex: "\\Phi^{-1}\\big(P(e^X \\le x)\\big) = \\frac{\\ln x - \\mu}{\\sigma}",
    symbols: {
      "\\Phi^{-1}": "the inverse of the standard normal distribution function",
    },
  },
  {
    text: "Fenton–Wilkinson puts one lognormal of the same mean and variance in place of the random part T of the sum. Schwartz–Yeh aims at the mean and variance of ln T instead, and MGF matching at two values of E exp(−sT).",
    tex: "\\sigma^2 = \\ln\\left(1 + \\frac{\\operatorname{Var} T}{(E\\,T)^2}\\right), \\qquad \\mu = \\ln E\\,T - \\frac{\\sigma^2}{2}",
    symbols: {
      T: "the sum without its constant",
      "\\operatorname{Var}": "the variance",
    },
  },
];
