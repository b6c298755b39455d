//! Drawing from a model.

use std::iter::repeat_n;

use nalgebra::DMatrix;
use rand::Rng;

use super::{Dependence, Generator, Term};
use crate::numeric::kernels::exp_below;
use crate::numeric::linear::pivoted_factor;
use crate::numeric::random::normal;

/// Past this many occurrences of a term in one draw, they are drawn a batch at a time.
const BATCH: usize = 256;

/// Draws the Xᵢ of a model, and the sum T.
#[derive(Clone, Debug)]
pub(crate) struct Sampler {
    kinds: Vec<Term>,
    mixing: Mixing,
}

/// How independent normals become dependent ones with unit variances.
#[derive(Clone, Debug)]
enum Mixing {
    /// Each is `own` times its own normal, plus `shared` times the sum of all.
    Equal { own: f64, shared: f64 },
    /// A factor of the correlation matrix.
    Factor(DMatrix<f64>),
    /// They are drawn through the frailty of a copula.
    Copula(Generator),
}

impl Sampler {
    pub(super) fn new(kinds: &[Term], dependence: &Dependence) -> Self {
        let n: f64 = kinds.iter().map(|kind| kind.copies as f64).sum();
        let mixing = match dependence {
            Dependence::Copula(copula) => Mixing::Copula(copula.generator),
            Dependence::Matrix(correlation) => Mixing::Factor(pivoted_factor(correlation)),
            other => {
                let rho = other.between(0, 0);
                let own = (1.0 - rho).sqrt();
                let shared = ((1.0 + (n - 1.0) * rho).max(0.0).sqrt() - own) / n;
                Mixing::Equal { own, shared }
            }
        };
        let kinds = kinds.to_vec();
        Self { kinds, mixing }
    }

    /// Fills `logs`, which has a place for each term, with one draw of the Xᵢ.
    pub fn draw_logs<R: Rng + ?Sized>(&self, rng: &mut R, logs: &mut [f64]) {
        match &self.mixing {
            Mixing::Equal { own, shared } => {
                logs.fill_with(|| normal(rng));
                let common = shared * logs.iter().sum::<f64>();
                logs.iter_mut().for_each(|x| *x = own * *x + common);
            }
            Mixing::Copula(generator) => generator.draw_scores(rng, logs),
            Mixing::Factor(factor) => {
                logs.fill(0.0);
                for column in factor.as_slice().chunks_exact(logs.len()) {
                    let z = normal(rng);
                    for (x, loading) in logs.iter_mut().zip(column) {
                        *x += loading * z;
                    }
                }
            }
        }
        let terms = (self.kinds.iter()).flat_map(|kind| repeat_n(kind, kind.copies));
        for (x, term) in logs.iter_mut().zip(terms) {
            *x = term.mu + term.sigma * *x;
        }
    }

    /// Fills `values`, which has a place for each term, with one draw of the terms. A counted term's
    /// value is the total of its occurrences.
    pub fn draw_terms<R: Rng + ?Sized>(&self, rng: &mut R, values: &mut [f64]) {
        self.draw_logs(rng, values);
        exp_below(values, 0.0);
        let mut rest = values;
        for kind in &self.kinds {
            let copies;
            (copies, rest) = rest.split_at_mut(kind.copies);
            if let Some(count) = kind.count {
                copies.fill_with(|| draw_total(kind, count.draw(rng), rng));
            }
            if kind.sign < 0.0 {
                copies.iter_mut().for_each(|value| *value = -*value);
            }
        }
    }

    /// Draws of T, without end.
    pub fn sums<R: Rng + ?Sized>(&self, rng: &mut R) -> impl Iterator<Item = f64> {
        let mut values = vec![0.0; self.kinds.iter().map(|kind| kind.copies).sum()];
        std::iter::repeat_with(move || {
            self.draw_terms(rng, &mut values);
            values.iter().sum()
        })
    }
}

/// The size of the sum of `times` independent occurrences of a term.
fn draw_total<R: Rng + ?Sized>(term: &Term, times: usize, rng: &mut R) -> f64 {
    let mut batch = [0.0; BATCH];
    let draw_batch = |done: usize| {
        let batch = &mut batch[..BATCH.min(times - done)];
        batch.fill_with(|| term.mu + term.sigma * normal(rng));
        exp_below(batch, 0.0);
        batch.iter().sum::<f64>()
    };
    0.0 + (0..times).step_by(BATCH).map(draw_batch).sum::<f64>()
}
