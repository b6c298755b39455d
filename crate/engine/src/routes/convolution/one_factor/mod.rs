//! Terms that are independent given one normal factor F: Xᵢ = μᵢ + βᵢF + dᵢεᵢ.
//!
//! Given F the sum is a convolution, which may be far narrower than F's effect on it. Each of its
//! quantiles moves smoothly with F, though. So the conditional law is computed at a few values of F
//! and interpolated between those, and more are added where that is not good enough.

mod conditional;
mod mixture;

use super::convolve::{convolutions, sum_of};
use crate::base::{LnEstimate, Sorting, largest, ln_sum};
use crate::law::Tabulated;
use crate::law::table::{Accuracy, Goal, error_growth};
use crate::model::Term;
use crate::numeric::special::ln_phi;
use conditional::Conditional;
use mixture::Mixture;

/// The most convolutions, and the most conditional laws, that refinement may reach.
const MOST_CONVOLUTIONS: f64 = 2.5e5;
const MOST_CONDITIONALS: f64 = 800.0;

#[derive(Clone, Debug)]
pub(crate) struct OneFactor {
    /// Each kind given F = 0, with its β. Its σ is d, which is 0 if the factor decides it.
    pub terms: Vec<(Term, f64)>,
    /// The error that interpolation may add.
    pub goal: Goal,
}

impl OneFactor {
    /// About how many convolutions its law costs.
    pub fn cost(&self) -> f64 {
        50.0 * self.convolutions()
    }

    fn convolutions(&self) -> f64 {
        convolutions(self.terms.iter().map(|term| &term.0))
    }

    pub fn law(&self, accuracy: Accuracy) -> Option<Tabulated> {
        let ln_size = largest(self.terms.iter().map(|term| term.0.mu));
        // With loadings of both signs, either tail of a conditional law can matter to either tail of the sum.
        let mut whole = accuracy;
        whole.other_tail = None;
        let reach = (2.0 * accuracy.depth).sqrt().ceil() as i32;
        let mut conditionals: Vec<Conditional> = Vec::new();
        let mut wanted: Vec<f64> = (-reach..=reach).map(f64::from).collect();
        loop {
            for factor in wanted {
                conditionals.push(self.conditional(factor, ln_size, whole)?);
            }
            conditionals.order_by(|a, b| a.factor.total_cmp(&b.factor));
            let (law, rough) = self.mix(&conditionals, ln_size, accuracy);
            let middle = |i: usize| 0.5 * (conditionals[i].factor + conditionals[i + 1].factor);
            wanted = (0..rough.len()).filter(|&i| rough[i]).map(middle).collect();
            let most = MOST_CONDITIONALS.min(MOST_CONVOLUTIONS / self.convolutions());
            if wanted.is_empty() || (conditionals.len() + wanted.len()) as f64 > most {
                // An outer conditional law matters only at depths where a larger error is already allowed for.
                let error = |law: &Conditional| law.error / error_growth(ln_phi(law.factor));
                let inherited = largest(conditionals.iter().map(error));
                return Some(law?.inheriting(inherited, f64::EPSILON * (4.0 + ln_size.abs())));
            }
        }
    }

    /// The sum divided by e^`ln_size`, given the factor.
    fn conditional(&self, factor: f64, ln_size: f64, accuracy: Accuracy) -> Option<Conditional> {
        let given = |&(mut term, loading): &(Term, f64)| {
            term.mu += loading * factor - ln_size;
            term
        };
        let terms = self.terms.iter().map(given);
        let (random, fixed): (Vec<_>, Vec<_>) = terms.partition(|term| term.sigma > 0.0);
        let ln_unit = largest(random.iter().map(|term| term.mu));
        let one = |term: &Term| {
            Tabulated::lognormal((term.mu - ln_unit).max(-600.0), term.sigma, accuracy)
        };
        let ln_constant = ln_sum(fixed.iter().map(|term| term.mu + (term.copies as f64).ln()));
        let law = sum_of(&random, &one, accuracy)?;
        Conditional::new(factor, ln_constant, ln_unit, &law, accuracy)
    }

    /// The law that the conditional laws give, and for each cell between two of them whether it needs another.
    fn mix(
        &self,
        conditionals: &[Conditional],
        ln_size: f64,
        mut accuracy: Accuracy,
    ) -> (Option<Tabulated>, Vec<bool>) {
        let mut mixture = Mixture::new(conditionals);
        let middle = conditionals.partition_point(|conditional| conditional.factor < 0.0);
        let centre = mixture.medians[middle];
        let spread = mixture.drift(middle).hypot(conditionals[middle].at(0.0).1);
        accuracy.tolerance = accuracy.tolerance.max(0.1 * self.goal.body);
        let mut rough = vec![false; conditionals.len() - 1];
        let mut density = |y: f64, allowed: f64| {
            // While conditional laws are still to be added, this pass only looks for more places that need them.
            let least = if rough.contains(&true) { 1e-5 } else { 0.0 };
            let found = mixture.ln_density(centre + y, allowed.max(least));
            for (rough, error) in rough.iter_mut().zip(&mixture.cell_errors) {
                let own = LnEstimate::new(found.ln, *error);
                *rough |= self.goal.is_missed(own, accuracy.toward(y.signum()));
            }
            found
        };
        let scale = centre.exp() * ln_size.exp();
        let law = Tabulated::fit(0.0, scale, &mut density, spread, accuracy);
        (law, rough)
    }
}
