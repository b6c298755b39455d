//! The structure of a model. The planner finds it once, and each route matches the ones that it serves.

use super::pattern::{Loadings, Order, Pattern, SAME};
use super::{Correlations, Dependence, Terms};
use crate::numeric::linear::rank_threshold;

/// Correlations that differ from a pattern by more than this were not rounded, but are another matrix.
const MOST_ROUNDING: f64 = 0.002;

pub(crate) enum Structure {
    /// A fixed number of lognormal terms, whose logarithms are jointly normal.
    Gaussian(Patterns),
    /// A fixed number of lognormal terms, joined by a copula.
    Copula,
    /// Independent lognormal terms, some of which occur a random number of times.
    Counted,
    /// The same, but with this positive correlation between the logarithms of any two occurrences.
    CommonShock(f64),
    /// Some terms have a deductible or a limit, or are fixed amounts with a random count.
    Claims,
}

/// The patterns that a covariance has. It may have several.
#[derive(Default)]
pub(crate) struct Patterns {
    pub is_independent: bool,
    /// If one normal variable drives every term, the sign with which it drives each kind. Two terms
    /// with ρ = −1 have a sign each, also if they are of one kind.
    pub rank_one: Option<Vec<f64>>,
    /// One factor, with a loading for each kind.
    pub factor: Option<Near<Loadings>>,
    pub chain: Option<Near<Order>>,
    /// Whether the kinds, each of one copy, are points of a Brownian path: Cov(Xᵢ, Xⱼ) = min(σᵢ, σⱼ)².
    pub is_brownian: bool,
    /// Whether every pair has the lowest correlation that n terms can share, −1/(n − 1).
    pub is_lowest_rho: bool,
}

/// A pattern that a matrix has, or would have if its entries had not been rounded to a few digits.
pub(crate) struct Near<P> {
    pub pattern: P,
    pub is_exact: bool,
}

impl<P: Pattern> Near<P> {
    fn exact(pattern: P) -> Self {
        let is_exact = true;
        Self { pattern, is_exact }
    }

    fn to(matrix: &Correlations, pattern: P) -> Option<Self> {
        let is_exact = pattern.explains(matrix);
        (is_exact || pattern.is_within(matrix, MOST_ROUNDING)).then_some(Self { pattern, is_exact })
    }
}

impl Structure {
    pub fn of(terms: &Terms) -> Self {
        match terms.dependence() {
            _ if terms.has_claims() => Self::Claims,
            Dependence::Copula(_) => Self::Copula,
            Dependence::Independent if terms.has_counts() => Self::Counted,
            &Dependence::Equal(rho) if terms.has_counts() => Self::CommonShock(rho),
            Dependence::Independent => Self::Gaussian(Patterns {
                is_independent: true,
                rank_one: (terms.len() == 1).then(|| vec![1.0]),
                ..Patterns::default()
            }),
            &Dependence::Equal(rho) => Self::Gaussian(Patterns::of_one_rho(terms, rho)),
            Dependence::Matrix(matrix) => Self::Gaussian(Patterns::of_matrix(terms, matrix)),
        }
    }

    /// The patterns, if the structure is Gaussian.
    pub fn gaussian(&self) -> Option<&Patterns> {
        match self {
            Self::Gaussian(patterns) => Some(patterns),
            _ => None,
        }
    }
}

/// Whether a correlation is ±1. That is a decision on a rank, so it allows only for the rounding of arithmetic.
fn is_perfect(rho: f64) -> bool {
    1.0 - rho.abs() <= rank_threshold(2)
}

impl Patterns {
    fn of_one_rho(terms: &Terms, rho: f64) -> Self {
        let (kinds, n) = (terms.kinds().len(), terms.len());
        let is_pair = kinds == 2 && n == 2;
        let signs = || match rho > 0.0 {
            true => vec![1.0; kinds],
            false => vec![1.0, -1.0],
        };
        Self {
            is_independent: false,
            rank_one: is_perfect(rho).then(signs),
            factor: Some(Near::exact(Loadings {
                b: vec![rho.abs().sqrt(); kinds],
                is_imaginary: rho < 0.0,
            })),
            chain: is_pair.then(|| Near::exact(Order(vec![(0, 0.0), (1, rho)]))),
            is_brownian: is_pair && is_brownian(terms),
            is_lowest_rho: rho + 1.0 / (n - 1) as f64 <= SAME * rho.abs(),
        }
    }

    fn of_matrix(terms: &Terms, matrix: &Correlations) -> Self {
        if let Some(sigma) = matrix.path() {
            let link = |k: usize| sigma.get(k + 1).map_or(0.0, |later| sigma[k] / later);
            let backwards = (0..sigma.len()).rev().map(|k| (k, link(k)));
            return Self {
                chain: Some(Near::exact(Order(backwards.collect()))),
                is_brownian: true,
                ..Self::default()
            };
        }
        let signs = || matrix.column(0).iter().map(|rho| rho.signum()).collect();
        Self {
            rank_one: matrix.iter().copied().all(is_perfect).then(signs),
            factor: Loadings::fit(matrix).and_then(|fit| Near::to(matrix, fit)),
            chain: Near::to(matrix, Order::fit(matrix)),
            is_brownian: is_brownian(terms),
            ..Self::default()
        }
    }
}

fn is_brownian(terms: &Terms) -> bool {
    let kinds = terms.kinds();
    let fits = |earlier: usize, later: usize| {
        let on_a_path = kinds[earlier].sigma / kinds[later].sigma;
        (terms.dependence().between(earlier, later) - on_a_path).abs() <= SAME
    };
    (1..kinds.len()).all(|later| (0..later).all(|earlier| fits(earlier, later)))
}
