//! The most likely point of the integrand of L_i(θ) = E[Sⁱ e^(−θS)].
//!
//! Writing X = μ + Ay, with y standard normal, serves a singular Σ too. The integrand is then
//! proportional to exp(−h), with h(y) = −i ln S + θS + |y|²/2.

use nalgebra::{DMatrix, DVector};

use crate::base::{Error, Result, progress};
use crate::model::Terms;
use crate::numeric::linear::pivoted_factor;

/// The most dimensions in which every mode is looked for.
pub(super) const MOST_MODES: usize = 16;

/// ln(xⁱ e^(−θx)).
pub(crate) fn ln_weight(x: f64, theta: f64, power: f64) -> f64 {
    match power {
        _ if x == f64::INFINITY => f64::NEG_INFINITY,
        0.0 => -theta * x,
        _ => power * x.ln() - theta * x,
    }
}

/// The integrand for one θ and one power i.
pub(super) struct Integrand {
    mu: DVector<f64>,
    /// A.
    factor: DMatrix<f64>,
    offset: f64,
    theta: f64,
    power: f64,
}

/// A minimiser of h.
pub(super) struct Mode {
    pub point: DVector<f64>,
    /// h there.
    pub height: f64,
    /// The log determinant of h's Hessian in y, which is the paper's ln |ΣH|.
    pub ln_determinant: f64,
}

impl Integrand {
    pub fn new(terms: &Terms, theta: f64, power: f64) -> Result<Self> {
        let factor = pivoted_factor(&terms.covariance()?);
        let mu = DVector::from_iterator(terms.len(), terms.each().map(|term| term.mu));
        Ok(Self {
            mu,
            factor,
            offset: terms.offset(),
            theta,
            power,
        })
    }

    pub fn dimension(&self) -> usize {
        self.factor.ncols()
    }

    /// The terms exp(Xᵢ) at `y`.
    pub fn terms(&self, y: &DVector<f64>) -> DVector<f64> {
        (&self.mu + &self.factor * y).map(f64::exp)
    }

    /// h(`y`).
    pub fn height(&self, y: &DVector<f64>) -> f64 {
        y.norm_squared() / 2.0
            - ln_weight(self.offset + self.terms(y).sum(), self.theta, self.power)
    }

    /// The minimisers found, lowest first. For i > 0, h need not be convex, and its symmetric
    /// stationary point can be a saddle, so the search starts again towards each term. Of many
    /// terms it tries only the two widest, which gain most from a power.
    pub fn modes(&self) -> Result<Vec<Mode>> {
        let first = self.descend(DVector::zeros(self.dimension()))?;
        if self.power == 0.0 {
            return Ok(vec![first]);
        }
        let leaders = if self.dimension() > MOST_MODES {
            2
        } else {
            2 * MOST_MODES
        };
        let mut modes = Vec::<Mode>::new();
        for leader in (0..self.mu.len()).rev().take(leaders) {
            let towards = self.factor.row(leader).transpose();
            let mode = self.descend(&first.point + &towards * (2.0 / towards.norm()))?;
            let is_known = |known: &Mode| (&known.point - &mode.point).norm() <= 0.01;
            if !modes.iter().any(is_known) {
                modes.push(mode);
            }
        }
        modes.sort_by(|a, b| a.height.total_cmp(&b.height));
        Ok(modes)
    }

    /// Newton's method, with the Hessian shifted until it is positive definite.
    fn descend(&self, mut point: DVector<f64>) -> Result<Mode> {
        let mut height = self.height(&point);
        let identity = DMatrix::identity(self.dimension(), self.dimension());
        // Far from the mode a step gains about one e-fold of θS, and θS is below e^709.
        for _ in 0..1000 {
            progress::advance(1e-6 * self.dimension().pow(3) as f64)?;
            let terms = self.terms(&point);
            let total = self.offset + terms.sum();
            let (pull, bend) = match self.power {
                0.0 => (self.theta, 0.0),
                power => (self.theta - power / total, power / total / total),
            };
            let slope = self.factor.tr_mul(&terms);
            let gradient = &slope * pull + &point;
            let weighted = DMatrix::from_fn(terms.len(), point.len(), |i, j| {
                pull * terms[i] * self.factor[(i, j)]
            });
            let hessian =
                self.factor.tr_mul(&weighted) + &slope * slope.transpose() * bend + &identity;
            let mut shifted =
                (0..300).map(|power| &hessian + &identity * (10f64.powi(power) - 1.0));
            let Some(cholesky) = shifted.find_map(DMatrix::cholesky) else {
                break;
            };
            let step = cholesky.solve(&gradient);
            // Close to the mode the gain is below h's rounding, and a full step is safe.
            let rounding = 1e-14 * (1.0 + height.abs());
            let mut trials = (0..60).map(|halvings| &point - &step * 0.5f64.powi(halvings));
            let next = trials.find(|trial| self.height(trial) <= height + rounding);
            match next.filter(|_| step.dot(&gradient) > 1e-8 * rounding) {
                Some(next) => (height, point) = (self.height(&next), next),
                None => {
                    let ln_determinant = cholesky.ln_determinant();
                    return Ok(Mode {
                        point,
                        height,
                        ln_determinant,
                    });
                }
            }
        }
        Err(Error::not_applicable(
            "Laplace's method",
            "the search for the integrand's peak failed",
        ))
    }
}
