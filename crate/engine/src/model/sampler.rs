//! Drawing from a model.

use std::iter::repeat_n;

use nalgebra::DMatrix;
use rand::Rng;

use super::{Dependence, Generator, Payout, Term};
use crate::numeric::kernels::exp_below;
use crate::numeric::linear::pivoted_factor;
use crate::numeric::random::normal;

/// About this many variables are drawn at a time.
const BATCH: usize = 256;

/// Draws the Xᵢ of a model, and the sum T.
#[derive(Clone, Debug)]
pub(crate) struct Sampler {
    kinds: Vec<Term>,
    len: usize,
    /// Whether all terms are positive, and occur once.
    is_plain: bool,
    /// The correlation of all occurrences, if a term has a cover or its occurrences share a factor.
    /// Each occurrence is then drawn by itself.
    shared_rho: Option<f64>,
    mixing: Mixing,
}

/// How independent normals become dependent ones with unit variances.
#[derive(Clone, Debug)]
enum Mixing {
    /// Each is `own` times its own normal, plus `shared` times the sum of all.
    Equal { own: f64, shared: f64 },
    /// A factor of the correlation matrix.
    Factor(DMatrix<f64>),
    /// Each is this correlation times the one before, plus a part of its own.
    Path(Vec<f64>),
    /// They are drawn through the frailty of a copula.
    Copula(Generator),
}

impl Sampler {
    pub(super) fn new(kinds: &[Term], dependence: &Dependence) -> Self {
        let len: usize = kinds.iter().map(|kind| kind.copies).sum();
        let n = len as f64;
        let mixing = match dependence {
            Dependence::Copula(copula) => Mixing::Copula(copula.generator),
            Dependence::Matrix(matrix) if matrix.path().is_some() => {
                let later = (1..len).map(|k| dependence.between(k - 1, k));
                Mixing::Path(std::iter::once(0.0).chain(later).collect())
            }
            Dependence::Matrix(correlation) => Mixing::Factor(pivoted_factor(correlation)),
            other => {
                let rho = other.between(0, 0);
                let own = (1.0 - rho).sqrt();
                let shared = ((1.0 + (n - 1.0) * rho).max(0.0).sqrt() - own) / n;
                Mixing::Equal { own, shared }
            }
        };
        let is_correlated = matches!(dependence, Dependence::Equal(_));
        let is_special =
            |kind: &Term| kind.payout != Payout::Whole || (is_correlated && kind.count.is_some());
        Self {
            shared_rho: (kinds.iter().any(is_special)).then(|| dependence.between(0, 0)),
            kinds: kinds.to_vec(),
            len,
            is_plain: kinds.iter().all(|k| k.sign > 0.0 && k.count.is_none()),
            mixing,
        }
    }

    /// Fills `logs`, which has a place for each term, with one draw of the Xᵢ.
    pub fn draw_logs<R: Rng + ?Sized>(&self, rng: &mut R, logs: &mut [f64]) {
        match &self.mixing {
            Mixing::Equal { own, shared } => {
                logs.fill_with(|| normal(rng));
                let common = shared * logs.iter().sum::<f64>();
                logs.iter_mut().for_each(|x| *x = own * *x + common);
            }
            Mixing::Path(links) => {
                let mut score = 0.0;
                for (x, link) in logs.iter_mut().zip(links) {
                    score = link * score + ((1.0 - link) * (1.0 + link)).sqrt() * normal(rng);
                    *x = score;
                }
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

    /// Fills `values` with draws of the terms, one after another. A counted term's value is the total of
    /// its occurrences.
    pub fn draw_terms<R: Rng + ?Sized>(&self, rng: &mut R, values: &mut [f64]) {
        if let Some(rho) = self.shared_rho {
            let draws = values.chunks_mut(self.len);
            return draws.for_each(|draw| self.draw_given_factor(rho, rng, draw));
        }
        for logs in values.chunks_mut(self.len.max(1)) {
            self.draw_logs(rng, logs);
        }
        exp_below(values, 0.0);
        let (mut rest, mut kinds) = (values, self.kinds.iter().cycle());
        while let Some(kind) = kinds.next().filter(|_| !rest.is_empty() && !self.is_plain) {
            let copies;
            (copies, rest) = rest.split_at_mut(kind.copies);
            if let Some(count) = kind.count {
                copies.fill_with(|| draw_total(kind, count.draw(rng), rng));
            }
            copies.iter_mut().for_each(|value| *value *= kind.sign);
        }
    }

    /// One draw of the terms. Their occurrences are independent once the factor that they share is drawn.
    fn draw_given_factor<R: Rng + ?Sized>(&self, rho: f64, rng: &mut R, values: &mut [f64]) {
        let factor = rho.sqrt() * normal(rng);
        let terms = (self.kinds.iter()).flat_map(|kind| repeat_n(kind, kind.copies));
        for (value, term) in values.iter_mut().zip(terms) {
            let given = Term {
                mu: term.mu + term.sigma * factor,
                sigma: term.sigma * (1.0 - rho).sqrt(),
                ..*term
            };
            *value = term.sign * draw_total(&given, term.times().draw(rng), rng);
        }
    }

    /// Appends `count` draws of T.
    pub fn draw_sums<R: Rng + ?Sized>(&self, rng: &mut R, count: usize, sums: &mut Vec<f64>) {
        // The exponentials of several short draws are quicker together. Counts are drawn after the
        // normals of a whole batch, though, so with them a draw would depend on how many are asked for.
        let len = self.len.max(1);
        let most = if self.is_plain { BATCH / len + 1 } else { 1 };
        let mut values = vec![0.0; len * most.min(count)];
        for done in (0..count).step_by(most) {
            let values = &mut values[..len * most.min(count - done)];
            if self.len > 0 {
                self.draw_terms(rng, values);
            }
            sums.extend(values.chunks(len).map(|terms| terms.iter().sum::<f64>()));
        }
    }
}

/// The size of the sum of `times` independent occurrences of a term.
fn draw_total<R: Rng + ?Sized>(term: &Term, times: usize, rng: &mut R) -> f64 {
    if let Payout::Fixed(amount) = term.payout {
        return times as f64 * amount;
    }
    let mut batch = [0.0; BATCH];
    let draw_batch = |done: usize| {
        let batch = &mut batch[..BATCH.min(times - done)];
        batch.fill_with(|| term.mu + term.sigma * normal(rng));
        exp_below(batch, 0.0);
        match term.payout {
            Payout::Layer(layer) => batch.iter().map(|&size| layer.pays(size)).sum(),
            _ => batch.iter().sum::<f64>(),
        }
    };
    0.0 + (0..times).step_by(BATCH).map(draw_batch).sum::<f64>()
}
