//! Drawing from a model.

use nalgebra::DMatrix;
use rand::Rng;

use super::{Dependence, Generator, Terms, pivoted_factor};
use crate::numeric::kernels::exp_below;
use crate::numeric::random::normal;

/// Draws the Xᵢ of a model, and their sum of exponentials T.
#[derive(Clone, Debug)]
pub(crate) struct Sampler {
    mu: Vec<f64>,
    sigma: Vec<f64>,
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

impl Terms {
    pub fn sampler(&self) -> Sampler {
        let n = self.len() as f64;
        let mixing = match self.dependence() {
            Dependence::Independent => Mixing::Equal {
                own: 1.0,
                shared: 0.0,
            },
            Dependence::Equal(rho) => {
                let own = (1.0 - rho).sqrt();
                Mixing::Equal {
                    own,
                    shared: ((1.0 + (n - 1.0) * rho).max(0.0).sqrt() - own) / n,
                }
            }
            Dependence::Copula(copula) => Mixing::Copula(copula.generator),
            Dependence::Matrix(correlation) => Mixing::Factor(pivoted_factor(correlation, 1e-14)),
        };
        Sampler {
            mu: self.each().map(|term| term.mu).collect(),
            sigma: self.each().map(|term| term.sigma).collect(),
            mixing,
        }
    }
}

impl Sampler {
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
                    logs.iter_mut()
                        .zip(column)
                        .for_each(|(x, loading)| *x += loading * z);
                }
            }
        }
        for ((x, mu), sigma) in logs.iter_mut().zip(&self.mu).zip(&self.sigma) {
            *x = mu + sigma * *x;
        }
    }

    /// `count` draws of T.
    pub fn draw_sums<R: Rng + ?Sized>(&self, rng: &mut R, count: usize) -> Vec<f64> {
        let mut logs = vec![0.0; self.mu.len()];
        let mut draw = || {
            self.draw_logs(rng, &mut logs);
            exp_below(&mut logs, 0.0);
            logs.iter().sum()
        };
        (0..count).map(|_| draw()).collect()
    }
}
