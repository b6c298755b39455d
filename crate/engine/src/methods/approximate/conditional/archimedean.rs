//! Under an Archimedean copula with generator ψ, the other n − 1 terms matter to the last only
//! through Y = Σ ψ⁻¹(uᵢ). With y = ψ⁻¹(u) for the last,
//!
//! ```text
//! P(U ≤ u | the others) = ψ⁽ⁿ⁻¹⁾(Y + y)/ψ⁽ⁿ⁻¹⁾(Y).
//! ```

use std::sync::Arc;

use super::{Conditional, Mixture, merged};
use crate::base::{Result, ln_add, ln_sum, place_of_largest, refuse};
use crate::methods::approximate::{Fit, Lognormal};
use crate::methods::{PositiveSum, Run};
use crate::model::{Derivative, Generator, Terms};
use crate::numeric::roots::Search;

/// A derivative of order n has n terms, and one is needed for every draw at every point.
const MOST_TERMS: usize = 20;
/// The height of a row of cells, in ln Y. The conditional law moves by about its own width when
/// ln Y moves by 1.
const HEIGHT: f64 = 0.33;

/// What the draws share.
struct Joint {
    generator: Generator,
    margin: Lognormal,
    /// ψ′, ψ⁽ⁿ⁻¹⁾ and ψ⁽ⁿ⁾, each with its order.
    derivatives: [(Derivative, f64); 3],
}

impl Joint {
    /// ln |ψ⁽ᵏ⁾(y)| at `ln_y`, for the derivative in this place of the list.
    fn ln_derivative(&self, place: usize, ln_y: f64) -> f64 {
        let (derivative, order) = &self.derivatives[place];
        derivative.ln_scaled(ln_y) - order * ln_y
    }
}

struct Term {
    joint: Arc<Joint>,
    /// ln Y.
    ln_y: f64,
    /// ln |ψ⁽ⁿ⁻¹⁾(Y)|.
    ln_given: f64,
}

pub(super) fn fit(sum: &PositiveSum, terms: &Terms, run: Run, generator: Generator) -> Result<Fit> {
    let margins = Vec::from_iter(terms.each().map(|term| Lognormal::new(term.mu, term.sigma)));
    let n = margins.len();
    if n > MOST_TERMS {
        let reason =
            format!("under a copula it takes at most {MOST_TERMS} terms, and this sum has {n}");
        return refuse(super::REGISTRATION.title, &reason);
    }
    let reach = |i: usize| margins[i].mu + margins[i].sigma.powi(2) / 2.0 + margins[i].sigma.ln();
    let index = place_of_largest(0..n, reach).unwrap_or(0);
    let derivatives = [1, n - 1, n].map(|order| (generator.derivative(order), order as f64));
    let joint = Arc::new(Joint {
        generator,
        margin: margins[index],
        derivatives,
    });

    let term = |row: f64| {
        let ln_y = row * HEIGHT;
        Term {
            joint: joint.clone(),
            ln_y,
            ln_given: joint.ln_derivative(1, ln_y),
        }
    };
    let row_of = |logs: &[f64]| {
        let ln_y = |i: usize| generator.ln_inverse(margins[i].standardise(logs[i]));
        ln_sum(Vec::from_iter((0..n).filter(|&i| i != index).map(ln_y))) / HEIGHT
    };
    let width = |row: f64| 0.5 * (term(row).quantile(0.25) - term(row).quantile(0.05));
    let nodes = merged(sum, run, index, &row_of, &width)?;
    let centre: Vec<_> = margins.iter().map(|margin| margin.mu).collect();
    Ok(Mixture::new(nodes, |node| term(node.row)).into_fit(sum, run, 2.0 * width(row_of(&centre))))
}

impl Term {
    /// ln y, and ln(Y + y), where the term's logarithm is `z`.
    fn ln_arguments(&self, z: f64) -> (f64, f64) {
        let own = (self.joint.generator).ln_inverse(self.joint.margin.standardise(z));
        (own, ln_add(own, self.ln_y))
    }

    fn quantile(&self, p: f64) -> f64 {
        let Lognormal { mu, sigma } = self.joint.margin;
        let search = Search::within(mu - 12.0 * sigma, mu + 12.0 * sigma).to(1e-9 * sigma);
        let found = search.secant(mu, |z| self.ln_cdf(z).exp() - p);
        // It only sizes the cells, so a rough value does no harm.
        found.unwrap_or_else(|failed| failed.last).exp()
    }
}

impl Conditional for Term {
    fn ln_density(&self, z: f64) -> f64 {
        let (joint, (own, total)) = (&self.joint, self.ln_arguments(z));
        let ratio = joint.ln_derivative(2, total) - joint.ln_derivative(0, own);
        // Far enough out both derivatives underflow, and the density with them.
        (joint.margin.ln_density(z) + ratio - self.ln_given).max(f64::NEG_INFINITY)
    }

    fn ln_cdf(&self, z: f64) -> f64 {
        (self.joint.ln_derivative(1, self.ln_arguments(z).1) - self.ln_given).min(0.0)
    }

    fn ln_sf(&self, z: f64) -> f64 {
        let (own, ln_cdf) = (self.ln_arguments(z).0, self.ln_cdf(z));
        if ln_cdf < -1e-7 {
            (-ln_cdf.exp_m1()).ln()
        } else {
            // The ratio is too near 1 to subtract from it, and its first-order term serves.
            own + self.joint.ln_derivative(2, self.ln_y) - self.ln_given
        }
    }
}
