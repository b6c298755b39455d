//! A validated model: S = offset + T, where T = Σ ±exp(Xᵢ) and every Xᵢ is random.

use std::sync::OnceLock;

use nalgebra::{DMatrix, DVector};

use super::dependence::{Dependence, simplest};
use super::{Count, Generator, MOST_GENERAL_TERMS, Sampler, Term};
use crate::base::{Estimate, Result, largest, refuse};

/// Covariances closer than this, in units of σᵢσⱼ, are equal but for rounding.
pub(crate) const SAME: f64 = 2e-14;
/// So are two σ whose ratio is no more than this.
pub(crate) const SAME_SIGMA: f64 = 1.0 + 4.0 * f64::EPSILON;

/// What became of one of the model's terms.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Origin {
    /// It is this constant.
    Constant(f64),
    /// It is this many copies of the kind with this index.
    Kind { index: usize, copies: usize },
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
    sampler: OnceLock<Sampler>,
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
        let total = |row: &[f64]| row.iter().map(|r| (r * 1e9).round()).sum::<f64>();
        let row_key = match &dependence {
            Dependence::Matrix(matrix) => matrix.as_slice().chunks(n).map(total).collect(),
            _ => Vec::new(),
        };
        let key = |i: usize| {
            let term = rows[i].0;
            (term.sigma, term.mu, term.sign, term.count, row_key.get(i))
        };
        order.sort_by(|&a, &b| key(a).partial_cmp(&key(b)).expect("terms are numbers"));
        let repeats = n / rows.len();
        let random = repeats * order.iter().map(|&i| rows[i].0.copies).sum::<usize>();
        let dependence = match dependence {
            _ if random < 2 || dependence.is_independence() => Dependence::Independent,
            Dependence::Matrix(all) => simplest(all.select_rows(&order).select_columns(&order)),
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
        let constants = rows.iter().filter_map(|row| row.1);
        let size = repeats as f64 * constants.clone().map(f64::abs).sum::<f64>();
        let constants = repeats as f64 * constants.fold(0.0, |sum, value| sum + value);
        let offset = shift + constants;
        let rounding = f64::EPSILON * (4.0 * size + offset.abs()) * f64::from(size > 0.0);
        Self {
            kinds,
            dependence,
            origins,
            n,
            offset: Estimate::new(offset, rounding),
            sampler: OnceLock::new(),
        }
    }

    /// The same terms, with another correlation between every pair.
    pub fn with_rho(mut self, rho: f64) -> Self {
        (self.dependence, self.sampler) = (Dependence::Equal(rho), OnceLock::new());
        self
    }

    /// The terms of −T, in the same order.
    pub fn negated(mut self) -> Self {
        self.kinds.iter_mut().for_each(|kind| kind.sign *= -1.0);
        self.sampler.take();
        self
    }

    /// The terms under the law that is weighted by the size of one copy of a kind. That moves each μ by
    /// its covariance with that copy, and makes a counted term occur once more. It needs Gaussian dependence.
    pub fn weighted_by(&self, index: usize) -> Self {
        let chosen = self.kinds[index];
        let moved = |kind: &Term, rho: f64, copies: usize, count: Option<Count>| {
            let mu = kind.mu + rho * kind.sigma * chosen.sigma;
            (
                Term {
                    mu,
                    copies,
                    count,
                    ..*kind
                },
                None,
            )
        };
        let rho = |i: usize| self.dependence.between(i, index);
        let row = |(i, kind): (usize, &Term)| moved(kind, rho(i), kind.copies, kind.count);
        let mut rows = Vec::from_iter(self.kinds.iter().enumerate().map(row));
        rows[index] = moved(&chosen, 1.0, 1, None);
        if chosen.copies > 1 {
            rows.push(moved(&chosen, rho(index), chosen.copies - 1, chosen.count));
        }
        let further = chosen.count.and_then(Count::others);
        rows.extend(further.map(|count| moved(&chosen, 0.0, 1, Some(count))));
        Self::assemble(&rows, rows.len(), self.dependence.clone(), 0.0)
    }

    /// What became of each of the model's terms, in their given order.
    pub fn origins(&self) -> impl Iterator<Item = Origin> {
        self.origins.iter().copied().cycle().take(self.n)
    }

    /// The sign that all random terms have, if they have one.
    pub fn sign(&self) -> Option<f64> {
        let first = self.kinds.first().map_or(1.0, |kind| kind.sign);
        (self.kinds.iter().all(|kind| kind.sign == first)).then_some(first)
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
        self.kinds.iter().map(Term::ln_none).sum()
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
        (self.kinds.iter()).flat_map(|kind| std::iter::repeat_n(kind, kind.copies))
    }

    /// One figure of every term in turn.
    pub fn vector(&self, figure: impl Fn(&Term) -> f64) -> DVector<f64> {
        DVector::from_iterator(self.len(), self.each().map(figure))
    }

    /// The largest σ.
    pub fn widest_sigma(&self) -> f64 {
        self.kinds.last().map_or(0.0, |kind| kind.sigma)
    }

    /// Whether all terms have the same σ, but for rounding.
    pub fn has_one_sigma(&self) -> bool {
        self.widest_sigma() <= self.kinds[0].sigma * SAME_SIGMA
    }

    /// How many lognormal variables a draw of T takes, on average, and at least one for each term and in all.
    pub fn draw_size(&self) -> f64 {
        let each = |kind: &Term| kind.occurrences().max(kind.copies as f64);
        self.kinds.iter().map(each).sum::<f64>().max(1.0)
    }

    pub fn sampler(&self) -> &Sampler {
        (self.sampler).get_or_init(|| Sampler::new(&self.kinds, &self.dependence))
    }

    /// The generator of the copula that joins the terms, if one does.
    pub fn copula(&self) -> Option<Generator> {
        match &self.dependence {
            Dependence::Copula(copula) => Some(copula.generator),
            _ => None,
        }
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
        let n = self.len();
        if self.copula().is_some() {
            return refuse(
                "A method that needs Gaussian dependence",
                "the terms are joined by a copula",
            );
        } else if n > MOST_GENERAL_TERMS && !matches!(self.dependence, Dependence::Matrix(_)) {
            let reason = format!(
                "it is built for at most {MOST_GENERAL_TERMS} terms, and this model has {n}"
            );
            return refuse("A method that needs the covariance matrix", &reason);
        }
        let sigma = self.vector(|term| term.sigma);
        let entry = |i, j| self.dependence.between(i, j) * (sigma[i] * sigma[j]);
        let mut covariance = DMatrix::from_fn(n, n, entry);
        covariance.set_diagonal(&sigma.map(|sigma| sigma * sigma));
        Ok(covariance)
    }

    /// E T.
    pub fn mean(&self) -> f64 {
        (self.kinds.iter()).fold(0.0, |sum, kind| sum + kind.total_mean())
    }

    /// A bound on the rounding in [`Self::mean`].
    pub fn mean_rounding(&self) -> f64 {
        let size = largest(self.kinds.iter().map(|k| k.mu.abs() + k.sigma * k.sigma)).max(0.0);
        let total: f64 = self.kinds.iter().map(|kind| kind.total_mean().abs()).sum();
        total * f64::EPSILON * (3.0 + size + (self.kinds.len() as f64).sqrt())
    }

    /// Var T.
    pub fn variance(&self) -> f64 {
        if let Dependence::Copula(copula) = &self.dependence {
            return copula.variance(&self.kinds);
        }
        let (kinds, means) = (
            &self.kinds,
            Vec::from_iter(self.kinds.iter().map(Term::mean)),
        );
        let covariances = self.sum_over_pairs(|i, j, rho| {
            means[i] * means[j] * (rho * kinds[i].sigma * kinds[j].sigma).exp_m1()
        });
        (covariances + kinds.iter().map(Term::total_variance).sum::<f64>()).max(0.0)
    }

    /// The sum over all ordered pairs of different terms of `part`(kind, kind, correlation), which is
    /// symmetric, and 0 for a correlation of 0.
    pub(super) fn sum_over_pairs(&self, part: impl Fn(usize, usize, f64) -> f64) -> f64 {
        let mut total = 0.0;
        for i in
            (0..self.kinds.len()).filter(|_| !matches!(self.dependence, Dependence::Independent))
        {
            let copies = self.kinds[i].copies as f64;
            for (j, other) in self.kinds[..=i].iter().enumerate() {
                let partners = if i == j {
                    copies - 1.0
                } else {
                    2.0 * other.copies as f64
                };
                total += copies * partners * part(i, j, self.dependence.between(i, j));
            }
        }
        total
    }
}
