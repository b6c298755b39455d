//! A model as a list of operations on laws.

use super::convolve::{convolutions, sum_of};
use super::lattice::Lattice;
use super::one_factor::OneFactor;
use super::surface::Surface;
use crate::law::Tabulated;
use crate::law::table::Accuracy;
use crate::model::Term;

/// One operation on a stack of laws.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// Pushes the sum of independent terms.
    Independent(Vec<Term>),
    /// Pushes the sum of terms with a covariance of low rank.
    Surface(Surface),
    /// Pushes the sum of a few terms: from the lattice, or else as the surface's sum times exp(σN).
    FewTerms(Box<Lattice>, Surface, f64),
    /// Pushes the sum of terms that share one factor.
    OneFactor(OneFactor),
    /// Replaces the top two laws by that of their independent sum.
    Add,
    /// Adds a constant to the top law.
    Raise(f64),
    /// Multiplies the top law by an independent exp(σN).
    Scale(f64),
}

/// Steps that leave one law on the stack. A list, unlike a tree, takes a path of any length without recursion.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recipe(pub Vec<Step>);

impl Recipe {
    /// About how many convolutions one law costs. Each takes a millisecond or less.
    pub fn cost(&self) -> f64 {
        let cost = |step: &Step| match step {
            // Adding unlike laws takes several times as long as adding a law to itself.
            Step::Independent(terms) => convolutions(terms) + 3.0 * (terms.len() - 1) as f64,
            Step::Surface(surface) => surface.cost(),
            Step::FewTerms(lattice, surface, _) => lattice.cost().unwrap_or_else(|| surface.cost()),
            Step::OneFactor(model) => model.cost(),
            Step::Add | Step::Scale(_) => 1.0,
            Step::Raise(_) => 0.0,
        };
        self.0.iter().map(cost).sum()
    }

    pub fn has_factor(&self) -> bool {
        self.0.iter().any(|step| matches!(step, Step::OneFactor(_)))
    }

    /// How many tables' errors can pile up, one on another.
    pub fn length(&self) -> usize {
        let scales = self.0.iter().filter(|step| matches!(step, Step::Scale(_)));
        scales.count() + 1
    }

    pub fn law(&self, accuracy: Accuracy) -> Option<Tabulated> {
        let mut stack: Vec<Tabulated> = Vec::new();
        for step in &self.0 {
            let law = match step {
                Step::Independent(terms) => {
                    let one = |term: &Term| Tabulated::lognormal(term.mu, term.sigma, accuracy);
                    sum_of(terms, &one, accuracy)?
                }
                Step::Surface(surface) => surface.law(accuracy)?,
                Step::FewTerms(lattice, surface, sigma) => lattice
                    .law(accuracy)
                    .or_else(|| surface.law(accuracy)?.times_lognormal(*sigma, accuracy))?,
                Step::OneFactor(model) => model.law(accuracy)?,
                Step::Add => stack.pop()?.plus(&stack.pop()?, accuracy)?,
                Step::Raise(constant) => {
                    stack.last_mut()?.floor += constant;
                    continue;
                }
                Step::Scale(sigma) => stack.pop()?.times_lognormal(*sigma, accuracy)?,
            };
            stack.push(law);
        }
        stack.pop()
    }
}
