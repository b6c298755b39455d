//! A matrix that is a factor model or a chain but for the rounding of its entries.
//!
//! The law is that of the nearby structure, with the gap in its error. If the covariances change by
//! Eᵢⱼ, then to first order E f(T) changes by ½·Σ Eᵢⱼ·E [aᵢ·aⱼ·f″(T)], where the aᵢ are the terms.
//! That is what adding a normal variable would do whose variance is Σ Eᵢⱼ·E [aᵢ·aⱼ | T].

use nalgebra::{DMatrix, DVector};

use crate::base::{Estimate, Result, largest};
use crate::law::{Aim, Bulk, Quantity, Reading, Side, Source, boxed};
use crate::model::pattern::Pattern;
use crate::model::{Dependence, Near, Terms};
use crate::numeric::special::norm_quantile;

/// E [aᵢ·aⱼ | T] is taken along the line that moves T most, so it is only roughly right. Errors in it
/// that are independent between pairs are covered by this many of their standard deviations,
const SCATTER: f64 = 2.0;
/// and errors that follow the signs of the Eᵢⱼ up to this share.
const COHERENT: f64 = 0.05;
/// Covers a law that curves more sharply than a normal one with its local width.
const SAFETY: f64 = 1.5;

/// The share of T's variance, anywhere in its range, by which a structure may differ from a matrix.
#[derive(Clone, Copy)]
pub(super) struct Gap(f64);

impl Gap {
    /// `None` if the gap has no finite estimate.
    pub fn new(near: &Near<impl Pattern>, terms: &Terms) -> Option<Self> {
        let matrix: &DMatrix<f64> = match terms.dependence() {
            Dependence::Matrix(matrix) if !near.is_exact => matrix,
            _ => return Some(Self(0.0)),
        };
        let terms = terms.kinds();
        let n = terms.len();
        let pulls = DVector::from_fn(n, |i, _| terms[i].mean() * terms[i].sigma);
        let shared = matrix * &pulls;
        let line = &shared / shared.dot(&pulls).sqrt();
        // The terms' pulls where the line's score is z, in units of T's slope there.
        let places = [-4.0, 0.0, 4.0].map(|z: f64| {
            let growth = |i: usize| terms[i].sigma * line[i] * (z - 0.5 * terms[i].sigma * line[i]);
            let moved = DVector::from_fn(n, |i, _| pulls[i] * growth(i).exp());
            &moved / moved.dot(&line)
        });
        let mut sums = [[0.0; 3]; 3];
        for (i, j, r) in near.pattern.correlations() {
            let left = terms[i].sigma * terms[j].sigma * (r - line[i] * line[j]);
            let change = 2.0 * (matrix[(i, j)] - r) * left.exp();
            for ([signed, squares, sizes], pulls) in sums.iter_mut().zip(&places) {
                let part = change * pulls[i] * pulls[j];
                (*signed, *squares, *sizes) =
                    (*signed + part, *squares + part * part, *sizes + part.abs());
            }
        }
        let gaps = sums.map(|[signed, squares, sizes]| {
            signed.abs() + SCATTER * squares.sqrt() + COHERENT * sizes
        });
        (gaps.iter().all(|gap| gap.is_finite())).then(|| Self(largest(gaps)))
    }

    /// The relative error where the nearer tail has this mass. A normal law's excess has the most.
    fn error(self, mass: f64) -> f64 {
        let z = norm_quantile(mass.clamp(1e-300, 0.5));
        SAFETY * 0.5 * self.0 * (z * z + 3.0)
    }

    pub fn grade(self) -> Aim {
        let own = Aim::new(self.error(1e-4), self.error(1e-7), self.error(1e-13));
        own.zip(Aim::TRANSFORM, f64::max)
    }

    /// The source, with the gap in its errors.
    pub fn widen(self, source: impl Source + 'static) -> Box<dyn Source> {
        match self.0 {
            0.0 => boxed(source),
            _ => boxed(Widened(source, self)),
        }
    }
}

struct Widened<S>(S, Gap);

impl<S: Source> Widened<S> {
    fn error(&self, x: f64) -> Result<f64> {
        let tail = Quantity::Mass(Side::of(x, self.bulk().centre));
        let mass = self.0.read(tail, x, f64::NEG_INFINITY)?;
        Ok(self.1.error(mass.highest().exp()))
    }
}

impl<S: Source> Source for Widened<S> {
    fn bulk(&self) -> Bulk {
        self.0.bulk()
    }

    fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        let found = self.0.read(quantity, x, negligible)?;
        Ok(found.widened(self.error(x)?))
    }

    /// A term's share of the tail rests on one row of the matrix, where rounding does not average out.
    fn contributions(&self, side: Side, x: f64) -> Result<Option<Vec<Estimate>>> {
        let Some(mut parts) = self.0.contributions(side, x)? else {
            return Ok(None);
        };
        let relative = self.error(x)? * (parts.len() as f64).sqrt();
        let typical = Estimate::totals(&parts).value / parts.len() as f64;
        for part in &mut parts {
            part.error += relative * part.value.abs().max(typical);
        }
        Ok(Some(parts))
    }
}
