//! Tilting with the common scale of the terms integrated out, for one σ and one ρ.
//!
//! Write ln T = G + sN, where sN is the average of the centred logarithms and G depends only on their
//! differences. Given G, T is lognormal. The differences are those of independent terms with
//! σ₀² = σ²(1 − ρ), which we draw tilted. That reweights G by L₀(θe^G)/L(θ)ⁿ, where L₀ is the transform of
//! a lognormal with variance σ₀²/n. So P(T ≤ t) is the mean of Φ((ln t − G)/s)·L(θ)ⁿ/L₀(θe^G).
//! For ρ = 0 this is the conditional mean of the paper's estimator, so its variance can only be smaller.

use super::Scheme;
use crate::base::Result;
use crate::methods::simulation::Generator;
use crate::methods::tilting::{Shape, TiltedSum, TiltedTerm};
use crate::model::Term;
use crate::numeric::special::{ln_add, ln_norm_cdf, ln_phi};
use rand::RngExt;

/// A common factor can rescue a draw with one huge term, which tilting almost never proposes. That
/// matters when θ·E_θ T is below this; then a share of the draws is left untilted, which bounds the weights.
const WEAK_TILT: f64 = 10.0;
const UNTILTED_SHARE: f64 = 0.2;

pub(super) struct Scaling {
    tilted: Vec<TiltedTerm>,
    untilted: Vec<TiltedTerm>,
    untilted_share: f64,
    count: f64,
    /// The mean of the μᵢ. Terms are measured in units of t.
    mean_mu: f64,
    /// ln θt.
    ln_tilt: f64,
    ln_laplace: f64,
    /// σ₀/√n.
    own_sd: f64,
    /// s.
    sd: f64,
}

impl Scaling {
    /// The terms share one σ, and s is positive.
    pub fn new(terms: &[Term], rho: f64, t: f64) -> Result<Self> {
        let count: f64 = terms.iter().map(|term| term.copies as f64).sum();
        let sigma = terms[0].sigma * (1.0 - rho).sqrt();
        let common = rho * terms[0].sigma.powi(2);
        let relative = |term: &Term| Term::new(term.mu - t.ln(), sigma, term.copies);
        let terms: Vec<Term> = terms.iter().map(relative).collect();
        let sum = TiltedSum::with_common_factor(&terms, common, 1.0)?;
        let tilted = TiltedTerm::of_each(&terms, sum.ln_theta, 1.0);
        let ln_laplace = |kind: &TiltedTerm| kind.copies as f64 * kind.shape.ln_laplace();
        let defend = common > 0.0 && sum.tilt * sum.mean < WEAK_TILT;
        Ok(Self {
            ln_laplace: tilted.iter().map(ln_laplace).sum(),
            tilted,
            untilted: TiltedTerm::of_each(&terms, f64::NEG_INFINITY, 1.0),
            mean_mu: terms
                .iter()
                .map(|term| term.copies as f64 * term.mu)
                .sum::<f64>()
                / count,
            untilted_share: if defend { UNTILTED_SHARE } else { 0.0 },
            count,
            ln_tilt: sum.ln_theta,
            own_sd: sigma / count.sqrt(),
            sd: (sigma * sigma / count + common).sqrt(),
        })
    }
}

impl Scheme for Scaling {
    fn replicate(&mut self, rng: &mut Generator) -> [f64; 2] {
        let is_tilted = rng.random::<f64>() >= self.untilted_share;
        let (mut total, mut centred) = (0.0, 0.0);
        for term in TiltedTerm::copies(if is_tilted {
            &self.tilted
        } else {
            &self.untilted
        }) {
            let x = term.draw_ln(rng);
            total += x.exp();
            centred += x - self.mean_mu;
        }
        let g = total.ln() - centred / self.count;
        let ln_ratio = Shape::new(self.own_sd, self.ln_tilt + g).ln_laplace() - self.ln_laplace;
        let ln_weight = -ln_add(
            ln_ratio + (-self.untilted_share).ln_1p(),
            self.untilted_share.ln(),
        );
        let ln_density = ln_phi(g / self.sd) - self.sd.ln();
        [ln_norm_cdf(-g / self.sd), ln_density].map(|ln| ln_weight + ln)
    }
}
