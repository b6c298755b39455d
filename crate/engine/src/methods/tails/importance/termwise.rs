//! The paper's estimators, for independent terms drawn from their tilted laws.
//!
//! The cdf averages L(θ)ⁿe^(θT)·1{T ≤ t}. The density replaces one term at a time by what is needed
//! to reach t. The paper gives each replacement the weight 1/n; here the weight is that term's share of
//! Σ(σᵢXᵢ)² after the replacement. The two are alike for equal terms with a small σ, and ours also
//! avoids the spike in the density of a narrow term, or of a wide one near zero.

use super::{Averages, Scheme};
use crate::methods::tails::Generator;
use crate::methods::tilting::{Proposal, Shape};
use crate::model::Term;
use crate::numeric::special::ln_phi;

struct Kind {
    shape: Shape,
    proposal: Proposal,
    /// ln of the tilted mode over t.
    ln_scale: f64,
    ln_mass: f64,
    count: usize,
}

pub(super) struct Termwise {
    kinds: Vec<Kind>,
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
        let kind = |term: &Term| {
            let shape = Shape::new(term.sigma, ln_theta + term.mu);
            Kind {
                shape,
                proposal: Proposal::best(shape),
                ln_scale: term.mu - shape.w - t.ln(),
                ln_mass: shape.ln_mass(),
                count: term.copies,
            }
        };
        let kinds: Vec<Kind> = terms.iter().map(kind).collect();
        let tilt = (ln_theta + t.ln()).exp();
        let peaks = kinds
            .iter()
            .map(|kind| kind.count as f64 * kind.shape.ln_peak());
        Self {
            ln_peak: tilt + peaks.sum::<f64>(),
            kinds,
            tilt,
            simulate_laplace,
            draws: Vec::new(),
        }
    }
}

impl Scheme for Termwise {
    fn has_jumps(&self) -> bool {
        true
    }

    fn least_spread(&self) -> f64 {
        if !self.simulate_laplace {
            return 0.0;
        }
        let spread = |kind: &Kind| kind.count as f64 * kind.shape.ln_estimate_spread();
        let widest = self
            .kinds
            .iter()
            .map(|kind| kind.shape.ln_estimate_spread())
            .fold(0.0, f64::max);
        // The density leaves one factor out.
        (self.kinds.iter().map(spread).sum::<f64>() - widest)
            .exp_m1()
            .max(0.0)
            .sqrt()
    }

    fn replicate(&mut self, rng: &mut Generator, averages: &mut Averages) {
        self.draws.clear();
        let (mut total, mut squares, mut ln_factor) = (0.0, 0.0, self.ln_peak);
        for kind in &self.kinds {
            for _ in 0..kind.count {
                let x = (kind.ln_scale + kind.proposal.draw(rng)).exp();
                let ln_mass = match self.simulate_laplace {
                    true => kind.shape.ln_estimate(rng),
                    false => kind.ln_mass,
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
        averages.cdf.add(match gap >= 0.0 {
            true => ln_factor - self.tilt * gap,
            false => f64::NEG_INFINITY,
        });

        let mut draws = self.draws.iter();
        let mut density = 0.0;
        for kind in &self.kinds {
            let sigma = kind.shape.sigma;
            for &(x, ln_mass) in draws.by_ref().take(kind.count) {
                let needed = x + gap;
                if needed <= 0.0 {
                    continue;
                }
                let own = sigma * needed;
                let others = if self.draws.len() > 1 {
                    (squares - (sigma * x).powi(2)).max(0.0)
                } else {
                    0.0
                };
                let ln_height =
                    kind.shape.ln_kernel(needed.ln() - kind.ln_scale) - ln_mass.max(-700.0);
                density += ln_height.exp() / (own + others / own);
            }
        }
        averages.pdf.add(ln_factor + ln_phi(0.0) + density.ln());
    }
}
