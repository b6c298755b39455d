//! A validated model: S = offset + T, where T is the sum of the terms that are random.

use std::sync::OnceLock;

use nalgebra::{DMatrix, DVector};

use super::row::Row;
use super::{Count, Dependence, Generator, Layer, MOST_GENERAL_TERMS, Payout, Sampler, Term};
use crate::base::{Estimate, Result, Sorting, largest, refuse};

/// Two σ whose ratio is no more than this are equal but for rounding.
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
    /// each of the `n` terms, or one entry for all.
    pub(super) fn assemble(rows: &[Row], n: usize, dependence: Dependence, shift: f64) -> Self {
        let mut order = Vec::from_iter((0..rows.len()).filter(|&i| rows[i].constant.is_none()));
        // Under a matrix, terms that are otherwise equal are told apart by their rows.
        let total = |row: &[f64]| row.iter().map(|r| (r * 1e9).round()).sum::<f64>();
        let row_key = match &dependence {
            Dependence::Matrix(matrix) if matrix.path().is_none() => {
                matrix.as_slice().chunks(n).map(total).collect()
            }
            _ => Vec::new(),
        };
        let key = |i: usize| (rows[i].term.key(), row_key.get(i));
        order.order_by(|&a, &b| key(a).partial_cmp(&key(b)).expect("terms are numbers"));
        let repeats = n / rows.len();
        let lognormal = order
            .iter()
            .map(|&i| &rows[i].term)
            .filter(|t| !t.is_fixed());
        let most_occurrences =
            repeats as f64 * lognormal.map(|t| t.frequency().most()).sum::<f64>();
        let dependence = match dependence {
            _ if most_occurrences < 2.0 || dependence.is_independence() => Dependence::Independent,
            Dependence::Matrix(all) => all.among(&order),
            other => other,
        };
        let constant = |row: &Row| Origin::Constant(row.constant.unwrap_or(0.0));
        let mut origins: Vec<Origin> = rows.iter().map(constant).collect();
        let mut kinds: Vec<Term> = Vec::new();
        for (place, &i) in order.iter().enumerate() {
            let (term, copies) = (rows[i].term, rows[i].term.copies);
            let is_new = place == 0 || key(order[place - 1]) != key(i);
            if is_new || matches!(dependence, Dependence::Matrix(_)) {
                kinds.push(Term { copies: 0, ..term });
            }
            let index = kinds.len() - 1;
            kinds[index].copies += repeats * copies;
            origins[i] = Origin::Kind { index, copies };
        }
        let constants = rows.iter().filter_map(|row| row.constant);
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

    /// The terms under the law that is weighted by the size of one occurrence of a kind. That moves each μ
    /// by its covariance with that occurrence, which is sure to happen. It needs Gaussian dependence.
    pub fn weighted_by(&self, index: usize) -> Self {
        let chosen = self.kinds[index];
        let moved = |kind: &Term, rho: f64, copies: usize, count: Option<Count>| Term {
            mu: kind.mu + rho * kind.sigma * chosen.sigma,
            copies,
            count,
            ..*kind
        };
        let rho = |i: usize| self.dependence.between(i, index);
        let other = |(i, kind): (usize, &Term)| moved(kind, rho(i), kind.copies, kind.count);
        let mut kinds = Vec::from_iter(self.kinds.iter().enumerate().map(other));
        kinds[index] = match chosen.payout {
            Payout::Layer(layer) => Term {
                payout: Payout::Layer(Layer {
                    bias: layer.bias + 1,
                    ..layer
                }),
                ..moved(&chosen, 0.0, 1, None)
            },
            Payout::Whole | Payout::Fixed(_) => moved(&chosen, 1.0, 1, None),
        };
        if chosen.copies > 1 {
            kinds.push(moved(&chosen, rho(index), chosen.copies - 1, chosen.count));
        }
        let further = chosen.count.and_then(Count::others);
        kinds.extend(further.map(|count| moved(&chosen, rho(index), 1, Some(count))));
        self.with_kinds(&kinds)
    }

    /// A model of these terms, of which there is at least one, with the same dependence and no shift.
    pub fn with_kinds(&self, kinds: &[Term]) -> Self {
        let rows = Vec::from_iter(kinds.iter().copied().map(Row::from));
        Self::assemble(&rows, rows.len(), self.dependence.clone(), 0.0)
    }

    /// The number of the model's terms, constant ones included.
    pub fn n(&self) -> usize {
        self.n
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

    /// Whether some term has a deductible or a limit, or is a fixed amount with a random count.
    pub fn has_claims(&self) -> bool {
        self.kinds.iter().any(|kind| kind.payout != Payout::Whole)
    }

    /// These terms, if all are positive lognormal variables that occur a fixed number of times.
    pub fn if_positive(&self) -> Option<&Self> {
        (self.sign() == Some(1.0) && !self.has_counts() && !self.has_claims()).then_some(self)
    }

    /// ln P(no term occurs).
    pub fn ln_none(&self) -> f64 {
        self.kinds.iter().map(Term::ln_none).sum()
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
        let of_terms = largest(self.kinds.iter().map(Term::mean_rounding)).max(0.0);
        let total: f64 = self.kinds.iter().map(|kind| kind.total_mean().abs()).sum();
        total * (of_terms + f64::EPSILON * (3.0 + (self.kinds.len() as f64).sqrt()))
    }

    /// Var T.
    pub fn variance(&self) -> f64 {
        let kinds = &self.kinds;
        let means = || Vec::from_iter(kinds.iter().map(Term::mean));
        let covariances = match &self.dependence {
            Dependence::Copula(copula) => return copula.variance(kinds),
            Dependence::Independent => 0.0,
            // A point of a path has the same covariance with all the later ones.
            Dependence::Matrix(matrix) if matrix.path().is_some() => {
                let (mut later, mut total) = (0.0, 0.0);
                for (kind, mean) in kinds.iter().zip(means()).rev() {
                    total += 2.0 * mean * later * kind.sigma.powi(2).exp_m1();
                    later += mean;
                }
                total
            }
            Dependence::Equal(_) | Dependence::Matrix(_) => {
                let means = means();
                self.sum_over_pairs(|i, j, rho| {
                    means[i] * means[j] * (rho * kinds[i].sigma * kinds[j].sigma).exp_m1()
                })
            }
        };
        (covariances + kinds.iter().map(Term::total_variance).sum::<f64>()).max(0.0)
    }

    /// The expected sum, over all ordered pairs of different occurrences, of `part`(kind, kind, correlation),
    /// which is symmetric, and 0 for a correlation of 0.
    pub(super) fn sum_over_pairs(&self, part: impl Fn(usize, usize, f64) -> f64) -> f64 {
        if matches!(self.dependence, Dependence::Independent) {
            return 0.0;
        }
        let frequencies = Vec::from_iter(self.kinds.iter().map(Term::frequency));
        let mut total = 0.0;
        for (i, own) in frequencies.iter().enumerate() {
            for (j, other) in frequencies[..=i].iter().enumerate() {
                // Within a kind there are E N(N − 1) = E N·(E N − b) pairs.
                let partners = match i == j {
                    true => own.mean - own.share,
                    false => 2.0 * other.mean,
                };
                total += own.mean * partners * part(i, j, self.dependence.between(i, j));
            }
        }
        total
    }
}
