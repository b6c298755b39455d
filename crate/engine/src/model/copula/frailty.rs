//! Drawing from a copula, by Marshall and Olkin's construction (1988).
//!
//! If the frailty V has the Laplace transform ψ, and the Eᵢ are exponential, then yᵢ = Eᵢ/V.
//! V is drawn as its logarithm, since under strong dependence it passes the range of f64.

use std::f64::consts::PI;

use rand::Rng;
use rand::distr::Open01;
use rand_distr::{Distribution, Exp1, Gamma};

use super::CopulaFamily::{Clayton, Frank, Gumbel};
use super::Generator;
use super::generator::ln_abs_exp_m1;
use crate::base::ln_add;

fn uniform<R: Rng + ?Sized>(rng: &mut R) -> f64 {
    Open01.sample(rng)
}

fn ln_exponential<R: Rng + ?Sized>(rng: &mut R) -> f64 {
    f64::ln(Exp1.sample(rng))
}

impl Generator {
    /// Fills `scores` with standard normal variables that have this copula.
    pub fn draw_scores<R: Rng + ?Sized>(&self, rng: &mut R, scores: &mut [f64]) {
        if self.theta < 0.0 {
            // No frailty exists, and there are two terms: the second inverts its conditional cdf.
            scores[0] = crate::numeric::random::normal(rng);
            let ln_odds = (1.0 / uniform(rng) - 1.0).ln();
            let y = ln_add(0.0, ln_odds + self.frank_ln_gap(self.ln_inverse(scores[0])));
            scores[1] = self.score(y.ln());
            return;
        }
        let ln_frailty = self.draw_ln_frailty(rng);
        scores.fill_with(|| self.score(ln_exponential(rng) - ln_frailty));
    }

    fn draw_ln_frailty<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let power = 1.0 / self.theta;
        match self.family {
            // Gamma(a) is Gamma(a + 1)·U^(1/a).
            Clayton => {
                let gamma = Gamma::new(power + 1.0, 1.0).expect("θ is positive");
                gamma.sample(rng).ln() + self.theta * uniform(rng).ln()
            }
            // Logarithmic, as a mixture of geometric variables (Kemp, 1981).
            Frank => {
                let ln_ratio = ln_abs_exp_m1(self.ln_theta + uniform(rng).ln(), -1.0);
                (1.0 + uniform(rng).ln() / ln_ratio).floor().ln()
            }
            // Positive stable with index 1/θ (Kanter, 1975).
            Gumbel => {
                let share = uniform(rng);
                self.kanter([share, 1.0 - share]) - (self.theta - 1.0) * ln_exponential(rng)
            }
        }
    }

    /// The part of ln V that Kanter's uniform angle decides. `shares` are the angle over π, and 1 less that.
    pub fn kanter(&self, [share, rest]: [f64; 2]) -> f64 {
        let (power, excess) = (1.0 / self.theta, self.theta - 1.0);
        // ln sin(π·part·share), from the nearer end, where `other` is 1 − `part`.
        let ln_sine =
            |part: f64, other: f64| (PI * (part * share).min(other + part * rest)).sin().ln();
        ln_sine(power, excess * power) - self.theta * ln_sine(1.0, 0.0)
            + excess * ln_sine(excess * power, power)
    }
}
