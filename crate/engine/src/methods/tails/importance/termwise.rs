//! The paper's estimators, for independent terms drawn from their tilted laws.
//!
//! The cdf averages L(θ)ⁿe^(θT)·1{T ≤ t}. The density replaces one term at a time by what is needed
//! to reach t. The paper gives each replacement the weight 1/n; here the weight is that term's share of
//! Σ(σᵢXᵢ)² after the replacement. The two are alike for equal terms with a small σ, and ours also
//! avoids the spike in the density of a narrow term, or of a wide one near zero.

use super::{Scheme, Traits};
use crate::methods::simulation::Generator;
use crate::methods::tilting::TiltedTerm;
use crate::model::Term;
use crate::numeric::special::ln_phi;

pub(super) struct Termwise {
    /// In units of t.
    kinds: Vec<TiltedTerm>,
    /// The logarithm of each kind's normalising constant.
    ln_masses: Vec<f64>,
    /// θ·t.
    tilt: f64,
    /// ln L(θ)ⁿ + θt, less the logarithms of the masses.
    ln_peak: f64,
    /// Whether the masses are simulated, as in Algorithm 4.4.
    simulate_laplace: bool,
    /// Each term's value over t, and the logarithm of its mass.
    draws: Vec<(f64, f64)>,
}

impl Termwise {
    pub fn new(terms: &[Term], ln_theta: f64, t: f64, simulate_laplace: bool) -> Self {
        let kinds = TiltedTerm::of_each(terms, ln_theta, t);
        let tilt = (ln_theta + t.ln()).exp();
        let peaks = kinds
            .iter()
            .map(|kind| kind.copies as f64 * kind.shape.ln_peak());
        Self {
            ln_peak: tilt + peaks.sum::<f64>(),
            ln_masses: kinds.iter().map(|kind| kind.shape.ln_mass()).collect(),
            kinds,
            tilt,
            simulate_laplace,
            draws: Vec::new(),
        }
    }
}

impl Scheme for Termwise {
    fn traits(&self) -> Traits {
        let (mut spread, mut widest) = (0.0, 0.0);
        for kind in self.kinds.iter().filter(|_| self.simulate_laplace) {
            let own = kind.shape.ln_estimate_spread();
            (spread, widest) = (spread + kind.copies as f64 * own, own.max(widest));
        }
        Traits {
            has_jumps: true,
            // The density leaves one factor out.
            least_spread: (spread - widest).exp_m1().max(0.0).sqrt(),
            ..Traits::default()
        }
    }

    fn replicate(&mut self, rng: &mut Generator) -> [f64; 2] {
        self.draws.clear();
        let (mut total, mut squares, mut ln_factor) = (0.0, 0.0, self.ln_peak);
        for (kind, &exact) in self.kinds.iter().zip(&self.ln_masses) {
            for _ in 0..kind.copies {
                let x = kind.draw_ln(rng).exp();
                let ln_mass = match self.simulate_laplace {
                    true => kind.shape.ln_estimate(rng),
                    false => exact,
                };
                // A mass that underflows is still a finite factor to divide by below.
                let ln_mass = ln_mass.max(-1e4);
                total += x;
                squares += (kind.shape.sigma * x).powi(2);
                ln_factor += ln_mass;
                self.draws.push((x, ln_mass));
            }
        }
        let gap = 1.0 - total;
        let mut density = 0.0;
        for (term, &(x, ln_mass)) in TiltedTerm::copies(&self.kinds).zip(&self.draws) {
            let (needed, sigma) = (x + gap, term.shape.sigma);
            if needed > 0.0 {
                let (own, others) = (sigma * needed, (squares - (sigma * x).powi(2)).max(0.0));
                let ln_height =
                    term.shape.ln_kernel(needed.ln() - term.ln_mode) - ln_mass.max(-700.0);
                density += ln_height.exp() / (own + others / own);
            }
        }
        let ln_below = if gap >= 0.0 {
            -self.tilt * gap
        } else {
            f64::NEG_INFINITY
        };
        [ln_below, ln_phi(0.0) + density.ln()].map(|ln| ln_factor + ln)
    }
}
