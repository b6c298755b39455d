//! Tilting with the common scale of the terms integrated out, for one σ and one ρ.
//!
//! Write ln T = G + sN, where sN is the average of the centred logarithms and G depends only on their
//! differences. Given G, T is lognormal. The differences are those of independent terms with
//! σ₀² = σ²(1 − ρ), which we draw tilted. That reweights G by L₀(θe^G)/L(θ)ⁿ, where L₀ is the transform of
//! a lognormal with variance σ₀²/n. So P(T ≤ t) is the mean of Φ((ln t − G)/s)·L(θ)ⁿ/L₀(θe^G).
//! For ρ = 0 this is the conditional mean of the paper's estimator, so its variance can only be smaller.

use super::{Averages, Scheme};
use crate::Result;
use crate::methods::tails::Generator;
use crate::methods::tilting::{Proposal, Shape, TiltedSum};
use crate::model::Term;
use crate::numeric::special::{ln_add, ln_norm_cdf, ln_phi};
use rand::RngExt;

/// A common factor can rescue a draw with one huge term, which tilting almost never proposes. That
/// matters when θ·E_θ T is below this; then a share of the draws is left untilted, which bounds the weights.
const WEAK_TILT: f64 = 10.0;
const UNTILTED_SHARE: f64 = 0.2;

struct Kind {
    mu: f64,
    count: usize,
    w: f64,
    proposal: Proposal,
}

pub(super) struct Scaling {
    kinds: Vec<Kind>,
    untilted: Proposal,
    untilted_share: f64,
    count: f64,
    /// ln θt; `mu` is measured from ln t too.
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
        let relative = |term: &Term| Term {
            mu: term.mu - t.ln(),
            sigma,
            ..*term
        };
        let terms: Vec<Term> = terms.iter().map(relative).collect();
        let tilted = TiltedSum::with_common_factor(&terms, common, 1.0)?;
        let mut ln_laplace = 0.0;
        let kind = |term: &Term| {
            let shape = Shape::new(sigma, tilted.ln_theta + term.mu);
            ln_laplace += term.copies as f64 * shape.ln_laplace();
            Kind {
                mu: term.mu,
                count: term.copies,
                w: shape.w,
                proposal: Proposal::best(shape),
            }
        };
        let kinds = terms.iter().map(kind).collect();
        let defend = common > 0.0 && tilted.tilt * tilted.mean < WEAK_TILT;
        Ok(Self {
            kinds,
            untilted: Proposal::best(Shape::from_w(sigma, 0.0)),
            untilted_share: if defend { UNTILTED_SHARE } else { 0.0 },
            count,
            ln_tilt: tilted.ln_theta,
            ln_laplace,
            own_sd: sigma / count.sqrt(),
            sd: (sigma * sigma / count + common).sqrt(),
        })
    }
}

impl Scheme for Scaling {
    fn replicate(&mut self, rng: &mut Generator, averages: &mut Averages) {
        let tilted = rng.random::<f64>() >= self.untilted_share;
        let (mut total, mut centred) = (0.0, 0.0);
        for kind in &self.kinds {
            for _ in 0..kind.count {
                let y = match tilted {
                    true => kind.proposal.draw(rng) - kind.w,
                    false => self.untilted.draw(rng),
                };
                total += (kind.mu + y).exp();
                centred += y;
            }
        }
        let g = total.ln() - centred / self.count;
        let ln_ratio = Shape::new(self.own_sd, self.ln_tilt + g).ln_laplace() - self.ln_laplace;
        let ln_weight = -ln_add(
            ln_ratio + (-self.untilted_share).ln_1p(),
            self.untilted_share.ln(),
        );
        averages.cdf.add(ln_weight + ln_norm_cdf(-g / self.sd));
        averages
            .pdf
            .add(ln_weight + ln_phi(g / self.sd) - self.sd.ln());
    }
}
