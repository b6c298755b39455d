//! Tilting with the common scale of the terms integrated out, for one σ and one ρ.
//!
//! Write ln T = G + sN, where sN is the average of the centred logarithms and G depends only on their
//! differences. Given G, T is lognormal. The differences are those of independent terms with
//! σ₀² = σ²(1 − ρ), which we draw tilted. That reweights G by L₀(θe^G)/L(θ)ⁿ, where L₀ is the transform of
//! a lognormal with variance σ₀²/n. So P(T ≤ t) is the mean of Φ((ln t − G)/s)·L(θ)ⁿ/L₀(θe^G).
//! For ρ = 0 this is the conditional mean of the paper's estimator, so its variance can only be smaller.

use super::averages;
use crate::base::{LnEstimate, Result, ln_add};
use crate::methods::simulation::{Averaged, Run};
use crate::methods::tilting::{Shape, TiltedSum, TiltedTerm};
use crate::model::Term;
use crate::numeric::special::{ln_norm_cdf, ln_phi};
use rand::RngExt;

/// A common factor can rescue a draw with one huge term, which tilting almost never proposes. That
/// matters when θ·E_θ T is below this; then a share of the draws is left untilted, which bounds the weights.
const WEAK_TILT: f64 = 10.0;
const UNTILTED_SHARE: f64 = 0.2;

/// The terms share one σ, and s is positive.
pub(super) fn estimate(terms: &[Term], rho: f64, t: f64, run: Run) -> Result<[LnEstimate; 2]> {
    let count: f64 = terms.iter().map(Term::occurrences).sum();
    let sigma = terms[0].sigma * (1.0 - rho).sqrt();
    let common = rho * terms[0].sigma.powi(2);
    let (own_sd, sd) = (
        sigma / count.sqrt(),
        (sigma * sigma / count + common).sqrt(),
    );
    // From here on the terms are measured in units of t.
    let relative = |term: &Term| Term::new(term.mu - t.ln(), sigma, term.copies);
    let terms = Vec::from_iter(terms.iter().map(relative));
    let mean_mu = terms
        .iter()
        .map(|term| term.occurrences() * term.mu)
        .sum::<f64>()
        / count;
    let sum = TiltedSum::with_common_factor(&terms, common, 1.0)?;
    let [tilted, untilted] =
        [sum.ln_theta, f64::NEG_INFINITY].map(|ln| TiltedTerm::of_each(&terms, ln, 1.0));
    let ln_laplace = |kind: &TiltedTerm| kind.copies as f64 * kind.shape.ln_laplace();
    let ln_laplace: f64 = tilted.iter().map(ln_laplace).sum();
    let untilted_share =
        UNTILTED_SHARE * f64::from(common > 0.0 && sum.tilt * sum.mean < WEAK_TILT);
    let found = averages(run, count, 0.0, |rng| {
        let is_tilted = rng.random::<f64>() >= untilted_share;
        let (mut total, mut centred) = (0.0, 0.0);
        for term in TiltedTerm::copies(if is_tilted { &tilted } else { &untilted }) {
            let x = term.draw_ln(rng);
            (total, centred) = (total + x.exp(), centred + (x - mean_mu));
        }
        let g = total.ln() - centred / count;
        let ln_ratio = Shape::new(own_sd, sum.ln_theta + g).ln_laplace() - ln_laplace;
        let ln_drawn = ln_add(ln_ratio + (-untilted_share).ln_1p(), untilted_share.ln());
        [ln_norm_cdf(-g / sd), ln_phi(g / sd) - sd.ln()].map(|ln| ln - ln_drawn)
    })?;
    Ok(found.map(Averaged::ln_estimate))
}
