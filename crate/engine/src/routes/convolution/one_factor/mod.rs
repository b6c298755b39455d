//! Terms that are independent given one normal factor F: Xᵢ = μᵢ + βᵢF + dᵢεᵢ.
//!
//! Given F the sum is a convolution, which may be far narrower than F's effect on it. Each of its
//! quantiles moves smoothly with F, though. So the conditional law is computed at a few values of F
//! and interpolated between those, and more are added where that is not good enough.

mod conditional;
mod mixture;

use super::convolve::{convolutions, sum_of};
use crate::base::LnEstimate;
use crate::law::Tabulated;
use crate::law::table::{Accuracy, Goal, error_growth};
use crate::numeric::special::{ln_phi, ln_sum};
use conditional::Conditional;
use mixture::Mixture;

/// The most convolutions, and the most conditional laws, that refinement may reach.
const MOST_CONVOLUTIONS: f64 = 2.5e5;
const MOST_CONDITIONALS: f64 = 800.0;

/// `copies` equal terms.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Loaded {
    pub mu: f64,
    /// β.
    pub loading: f64,
    /// d, which is 0 for a term that the factor decides.
    pub own: f64,
    pub copies: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct OneFactor {
    pub terms: Vec<Loaded>,
    /// The error that interpolation may add.
    pub goal: Goal,
}

impl OneFactor {
    /// About how many convolutions its law costs.
    pub fn cost(&self) -> f64 {
        50.0 * self.convolutions()
    }

    fn convolutions(&self) -> f64 {
        self.terms
            .iter()
            .map(|term| convolutions(term.copies))
            .sum()
    }

    pub fn law(&self, accuracy: Accuracy) -> Option<Tabulated> {
        let ln_size = self
            .terms
            .iter()
            .fold(f64::MIN, |most, term| term.mu.max(most));
        // With loadings of both signs, either tail of a conditional law can matter to either tail of the sum.
        let whole = Accuracy {
            other_tail: None,
            ..accuracy
        };
        let reach = (2.0 * accuracy.depth).sqrt().ceil() as i32;
        let mut conditionals: Vec<Conditional> = Vec::new();
        let mut wanted: Vec<f64> = (-reach..=reach).map(f64::from).collect();
        loop {
            for factor in wanted {
                conditionals.push(self.conditional(factor, ln_size, whole)?);
            }
            conditionals.sort_by(|a, b| a.factor.total_cmp(&b.factor));
            let (law, rough) = self.mix(&conditionals, ln_size, accuracy);
            let cells = conditionals
                .windows(2)
                .zip(rough)
                .filter(|(_, rough)| *rough);
            wanted = cells
                .map(|(cell, _)| 0.5 * (cell[0].factor + cell[1].factor))
                .collect();
            let most = MOST_CONDITIONALS.min(MOST_CONVOLUTIONS / self.convolutions());
            if wanted.is_empty() || (conditionals.len() + wanted.len()) as f64 > most {
                // An outer conditional law matters only at depths where a larger error is already allowed for.
                let errors = conditionals.iter().map(|conditional| {
                    conditional.error / error_growth(ln_phi(conditional.factor))
                });
                let inherited = errors.fold(0.0, f64::max);
                return Some(law?.inheriting(inherited, f64::EPSILON * (4.0 + ln_size.abs())));
            }
        }
    }

    /// The sum divided by e^`ln_size`, given the factor.
    fn conditional(&self, factor: f64, ln_size: f64, accuracy: Accuracy) -> Option<Conditional> {
        let mu = |term: &Loaded| term.mu - ln_size + term.loading * factor;
        let (random, fixed): (Vec<Loaded>, Vec<Loaded>) =
            self.terms.iter().partition(|term| term.own > 0.0);
        let ln_unit = random.iter().map(mu).fold(f64::MIN, f64::max);
        let part = |i: usize| {
            let term = &random[i];
            Tabulated::lognormal((mu(term) - ln_unit).max(-600.0), term.own, accuracy)?
                .repeated(term.copies, accuracy)
        };
        let ln_constant = ln_sum(
            fixed
                .iter()
                .map(|term| mu(term) + (term.copies as f64).ln()),
        );
        Conditional::new(
            factor,
            ln_constant,
            ln_unit,
            &sum_of(0..random.len(), &part, accuracy)?,
            accuracy,
        )
    }

    /// The law that the conditional laws give, and for each cell between two of them whether it needs another.
    fn mix(
        &self,
        conditionals: &[Conditional],
        ln_size: f64,
        accuracy: Accuracy,
    ) -> (Option<Tabulated>, Vec<bool>) {
        let mut mixture = Mixture::new(conditionals);
        let middle = conditionals.partition_point(|conditional| conditional.factor < 0.0);
        let (centre, spread) = (
            mixture.medians[middle],
            mixture.drift(middle).hypot(conditionals[middle].at(0.0).1),
        );
        let accuracy = Accuracy {
            tolerance: accuracy.tolerance.max(0.1 * self.goal.body),
            ..accuracy
        };
        let mut rough = vec![false; conditionals.len() - 1];
        let mut density = |y: f64, allowed: f64| {
            // While conditional laws are still to be added, this pass only looks for more places that need them.
            let allowed = if rough.contains(&true) {
                allowed.max(1e-5)
            } else {
                allowed
            };
            let found = mixture.ln_density(centre + y, allowed);
            for (rough, error) in rough.iter_mut().zip(&mixture.cell_errors) {
                *rough |= self.goal.is_missed(
                    LnEstimate::new(found.ln, *error),
                    accuracy.toward(y.signum()),
                );
            }
            found
        };
        (
            Tabulated::fit(
                0.0,
                centre.exp() * ln_size.exp(),
                &mut density,
                spread,
                accuracy,
            ),
            rough,
        )
    }
}
