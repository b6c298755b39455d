//! A validated model: S = offset + T, where T = Σ ±exp(Xᵢ) and every Xᵢ is random.

use nalgebra::DMatrix;

use super::copula::Archimedean;
use super::{Count, MOST_GENERAL_TERMS, Term};
use crate::base::{Error, Estimate, Result};

/// Covariances closer than this, in units of σᵢσⱼ, are equal but for rounding.
pub(crate) const SAME: f64 = 2e-14;

/// What became of one of the model's terms.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Origin {
    /// It is this constant.
    Constant(f64),
    /// It is this many copies of the kind with this index.
    Kind { index: usize, copies: usize },
}

/// How the Xᵢ depend on each other, in its simplest form.
#[derive(Clone, Debug)]
pub(crate) enum Dependence {
    Independent,
    /// One correlation, not 0, between every pair.
    Equal(f64),
    /// A correlation matrix with a row for each kind, every one of which has one copy.
    Matrix(DMatrix<f64>),
    Copula(Archimedean),
}

impl Dependence {
    /// The correlation of two different terms, of these kinds. It needs Gaussian dependence.
    pub fn between(&self, first: usize, second: usize) -> f64 {
        match self {
            Self::Independent | Self::Copula(_) => 0.0,
            Self::Equal(rho) => *rho,
            Self::Matrix(matrix) => matrix[(first, second)],
        }
    }

    /// Whether this makes the terms independent, in whichever form.
    pub(super) fn is_independence(&self) -> bool {
        match self {
            Self::Independent => true,
            Self::Equal(rho) => *rho == 0.0,
            Self::Matrix(matrix) => matrix.is_identity(0.0),
            Self::Copula(_) => false,
        }
    }
}

/// The random terms of a model, sorted so that their given order changes nothing.
#[derive(Clone, Debug)]
pub(crate) struct Terms {
    kinds: Vec<Term>,
    dependence: Dependence,
    /// For each term of the model; or one for all of them, if they are equal.
    origins: Vec<Origin>,
    /// The number of the model's terms.
    n: usize,
    offset: Estimate,
}

impl Terms {
    /// Sets aside the terms that are constant, then sorts the others and merges equal ones. `rows` has
    /// each of the `n` terms with its value if it is a constant, or one entry for all.
    pub(super) fn assemble(
        rows: &[(Term, Option<f64>)],
        n: usize,
        dependence: Dependence,
        shift: f64,
    ) -> Self {
        let mut order: Vec<usize> = (0..rows.len()).filter(|&i| rows[i].1.is_none()).collect();
        // Under a matrix, terms that are otherwise equal are told apart by their rows.
        let row_key: Vec<f64> = match &dependence {
            Dependence::Matrix(matrix) => matrix
                .column_iter()
                .map(|row| row.iter().map(|r| (r * 1e9).round()).sum())
                .collect(),
            _ => Vec::new(),
        };
        let key = |i: usize| {
            let term = rows[i].0;
            (term.sigma, term.mu, term.sign, term.count, row_key.get(i))
        };
        order.sort_by(|&a, &b| key(a).partial_cmp(&key(b)).expect("terms are numbers"));
        let repeats = n / rows.len();
        let dependence = match dependence {
            _ if order.iter().map(|&i| rows[i].0.copies).sum::<usize>() * repeats < 2 => {
                Dependence::Independent
            }
            Dependence::Matrix(matrix) => {
                simplest(DMatrix::from_fn(order.len(), order.len(), |i, j| {
                    matrix[(order[i], order[j])]
                }))
            }
            Dependence::Equal(0.0) => Dependence::Independent,
            other => other,
        };
        let constant = |row: &(Term, Option<f64>)| Origin::Constant(row.1.unwrap_or(0.0));
        let mut origins: Vec<Origin> = rows.iter().map(constant).collect();
        let mut kinds: Vec<Term> = Vec::new();
        for (place, &i) in order.iter().enumerate() {
            let (term, copies) = (rows[i].0, rows[i].0.copies);
            let is_new = place == 0 || key(order[place - 1]) != key(i);
            if is_new || matches!(dependence, Dependence::Matrix(_)) {
                kinds.push(Term { copies: 0, ..term });
            }
            let index = kinds.len() - 1;
            kinds[index].copies += repeats * copies;
            origins[i] = Origin::Kind { index, copies };
        }
        let constants = origins
            .iter()
            .fold([0.0; 2], |[sum, size], origin| match origin {
                Origin::Constant(value) => [sum + value, size + value.abs()],
                Origin::Kind { .. } => [sum, size],
            });
        let [constants, size] = constants.map(|total| repeats as f64 * total);
        let offset = shift + constants;
        let rounding = f64::EPSILON * (4.0 * size + offset.abs()) * f64::from(size > 0.0);
        Self {
            kinds,
            dependence,
            origins,
            n,
            offset: Estimate::new(offset, rounding),
        }
    }

    /// The same terms, with another correlation between every pair.
    pub fn with_rho(&self, rho: f64) -> Self {
        Self {
            dependence: Dependence::Equal(rho),
            ..self.clone()
        }
    }

    /// The terms of −T, in the same order.
    pub fn negated(&self) -> Self {
        let mut terms = self.clone();
        terms
            .kinds
            .iter_mut()
            .for_each(|kind| kind.sign = -kind.sign);
        terms
    }

    /// The terms under the law that is weighted by the size of one copy of a kind. That moves each μ by
    /// its covariance with that copy, and makes a counted term occur once more. It needs Gaussian dependence.
    pub fn weighted_by(&self, index: usize) -> Self {
        let chosen = self.kinds[index];
        let moved = |kind: &Term, rho: f64| Term {
            mu: kind.mu + rho * kind.sigma * chosen.sigma,
            ..*kind
        };
        let mut rows: Vec<Term> = (self.kinds.iter().enumerate())
            .map(|(i, kind)| moved(kind, self.dependence.between(i, index)))
            .collect();
        let others = Term {
            copies: chosen.copies - 1,
            ..rows[index]
        };
        rows[index] = Term {
            copies: 1,
            count: None,
            ..moved(&chosen, 1.0)
        };
        rows.extend(Some(others).filter(|others| others.copies > 0));
        let further = chosen.count.and_then(Count::others);
        rows.extend(further.map(|count| Term {
            copies: 1,
            count: Some(count),
            ..chosen
        }));
        let rows: Vec<_> = rows.into_iter().map(|term| (term, None)).collect();
        Self::assemble(&rows, rows.len(), self.dependence.clone(), 0.0)
    }

    /// What became of each of the model's terms, in their given order.
    pub fn origins(&self) -> impl Iterator<Item = Origin> {
        self.origins.iter().copied().cycle().take(self.n)
    }

    /// The sign that all random terms have, if they have one.
    pub fn sign(&self) -> Option<f64> {
        let first = self.kinds.first().map_or(1.0, |kind| kind.sign);
        self.kinds
            .iter()
            .all(|kind| kind.sign == first)
            .then_some(first)
    }

    /// Whether some term occurs a random number of times.
    pub fn has_counts(&self) -> bool {
        self.kinds.iter().any(|kind| kind.count.is_some())
    }

    /// These terms, if all are positive and occur a fixed number of times.
    pub fn if_positive(&self) -> Option<&Self> {
        (self.sign() == Some(1.0) && !self.has_counts()).then_some(self)
    }

    /// ln P(no term occurs).
    pub fn ln_none(&self) -> f64 {
        let ln = |kind: &Term| kind.count.map_or(f64::NEG_INFINITY, Count::ln_none);
        (self.kinds.iter()).fold(0.0, |sum, kind| sum + kind.copies as f64 * ln(kind))
    }

    /// If one normal variable drives every term, the sign with which it drives each kind. Two terms
    /// with ρ = −1 have a sign each, also if they are of one kind.
    pub fn rank_one_signs(&self) -> Option<Vec<f64>> {
        let kinds = self.kinds.len();
        match &self.dependence {
            Dependence::Independent if self.len() == 1 && !self.has_counts() => Some(vec![1.0]),
            Dependence::Equal(rho) if 1.0 - rho <= SAME => Some(vec![1.0; kinds]),
            Dependence::Equal(rho) if 1.0 + rho <= SAME => Some(vec![1.0, -1.0]),
            Dependence::Matrix(matrix) if matrix.iter().all(|rho| 1.0 - rho.abs() <= SAME) => {
                Some(matrix.column(0).iter().map(|rho| rho.signum()).collect())
            }
            _ => None,
        }
    }

    /// The different terms, each with its copies, by ascending σ. Empty if S is constant.
    pub fn kinds(&self) -> &[Term] {
        &self.kinds
    }

    /// Every term in turn, repeats included. Vectors and matrices over the terms use this order.
    pub fn each(&self) -> impl Iterator<Item = &Term> + Clone {
        self.kinds
            .iter()
            .flat_map(|kind| std::iter::repeat_n(kind, kind.copies))
    }

    /// The number of random terms.
    pub fn len(&self) -> usize {
        self.kinds.iter().map(|kind| kind.copies).sum()
    }

    pub fn dependence(&self) -> &Dependence {
        &self.dependence
    }

    /// The constant part of S: the shift, and the terms with σ = 0.
    pub fn offset(&self) -> f64 {
        self.offset.value
    }

    /// A bound on the rounding in [`Self::offset`].
    pub fn offset_rounding(&self) -> f64 {
        self.offset.error
    }

    /// The covariance matrix of the Xᵢ, for a Gaussian model that is small enough to have one built.
    pub fn covariance(&self) -> Result<DMatrix<f64>> {
        if let Dependence::Copula(_) = self.dependence {
            return Err(Error::not_applicable(
                "A method that needs Gaussian dependence",
                "the terms are joined by a copula",
            ));
        }
        let n = self.len();
        if n > MOST_GENERAL_TERMS && !matches!(self.dependence, Dependence::Matrix(_)) {
            let reason = format!(
                "it is built for at most {MOST_GENERAL_TERMS} terms, and this model has {n}"
            );
            return Err(Error::not_applicable(
                "A method that needs the covariance matrix",
                reason,
            ));
        }
        let sigma: Vec<f64> = self.each().map(|term| term.sigma).collect();
        let correlation = |i, j| {
            if i == j {
                1.0
            } else {
                self.dependence.between(i, j)
            }
        };
        Ok(DMatrix::from_fn(n, n, |i, j| {
            correlation(i, j) * (sigma[i] * sigma[j])
        }))
    }

    /// E T.
    pub fn mean(&self) -> f64 {
        self.kinds
            .iter()
            .fold(0.0, |sum, kind| sum + kind.total_mean())
    }

    /// A bound on the rounding in [`Self::mean`].
    pub fn mean_rounding(&self) -> f64 {
        let size = self.kinds.iter().fold(0.0, |most, kind| {
            (kind.mu.abs() + kind.sigma * kind.sigma).max(most)
        });
        let total: f64 = self.kinds.iter().map(|kind| kind.total_mean().abs()).sum();
        total * f64::EPSILON * (3.0 + size + (self.kinds.len() as f64).sqrt())
    }

    /// Var T.
    pub fn variance(&self) -> f64 {
        let means: Vec<f64> = self.kinds.iter().map(Term::mean).collect();
        let mut total = 0.0;
        for (i, a) in self.kinds.iter().enumerate() {
            let count = a.copies as f64;
            let (times, spread) = a.count.map_or((1.0, 0.0), |n| (n.mean(), n.variance()));
            total += count * means[i] * means[i] * (times * (a.sigma * a.sigma).exp_m1() + spread);
            for (j, b) in self.kinds.iter().enumerate().take(i + 1) {
                let rho = match &self.dependence {
                    Dependence::Independent => break,
                    Dependence::Copula(copula) => return copula.variance(&self.kinds),
                    Dependence::Equal(rho) => *rho,
                    Dependence::Matrix(matrix) => matrix[(i, j)],
                };
                let pairs = count
                    * if i == j {
                        count - 1.0
                    } else {
                        2.0 * b.copies as f64
                    };
                total += pairs * means[i] * means[j] * (rho * a.sigma * b.sigma).exp_m1();
            }
        }
        total.max(0.0)
    }
}

/// Recognises a matrix whose correlations are all the same, up to the rounding of a division.
fn simplest(matrix: DMatrix<f64>) -> Dependence {
    let (n, rho) = (matrix.nrows(), matrix[(1, 0)]);
    if !(0..n)
        .all(|i| (0..i).all(|j| (matrix[(j, i)] - rho).abs() <= 4.0 * f64::EPSILON * rho.abs()))
    {
        Dependence::Matrix(matrix)
    } else if rho == 0.0 {
        Dependence::Independent
    } else if rho > 1.0 - 4.0 * f64::EPSILON {
        Dependence::Equal(1.0)
    } else {
        Dependence::Equal(rho.max(-1.0 / (n - 1) as f64))
    }
}
