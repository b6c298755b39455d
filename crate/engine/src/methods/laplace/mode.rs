//! The most likely point of the integrand of L_i(θ) = E[Sⁱ e^(−θS)].
//!
//! Writing X = μ + Ay, with y standard normal, serves a singular Σ too. The integrand is then
//! proportional to exp(−h), with h(y) = −i ln S + θS + |y|²/2.

use nalgebra::{DMatrix, DVector};

use crate::base::{Error, Result, Sorting};
use crate::numeric::linear::{pivoted_factor, weighted_gram};
use crate::numeric::minimise::{Minimum, newton};

use crate::model::Terms;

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

impl Integrand {
    pub fn new(terms: &Terms, theta: f64, power: f64) -> Result<Self> {
        Ok(Self {
            mu: terms.vector(|term| term.mu),
            factor: pivoted_factor(&terms.covariance()?),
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
    pub fn modes(&self) -> Result<Vec<Minimum>> {
        let first = self.mode_from(DVector::zeros(self.dimension()))?;
        if self.power == 0.0 {
            return Ok(vec![first]);
        }
        let is_large = self.dimension() > MOST_MODES;
        let leaders = if is_large { 2 } else { 2 * MOST_MODES };
        let mut modes = Vec::<Minimum>::new();
        for leader in (0..self.mu.len()).rev().take(leaders) {
            let towards = self.factor.row(leader).transpose();
            let mode = self.mode_from(&first.point + &towards * (2.0 / towards.norm()))?;
            let is_known = |known: &Minimum| (&known.point - &mode.point).norm() <= 0.01;
            if !modes.iter().any(is_known) {
                modes.push(mode);
            }
        }
        modes.order_by(|a, b| a.height.total_cmp(&b.height));
        Ok(modes)
    }

    fn mode_from(&self, point: DVector<f64>) -> Result<Minimum> {
        let found = newton(&|y| self.height(y), &|y| self.derivatives(y), point)?;
        let reason = "the search for the integrand's peak failed";
        found.ok_or_else(|| Error::not_applicable("Laplace's method", reason))
    }

    /// The Laplace approximation of ln L_i(θ). The determinant of h's Hessian is the paper's |ΣH|.
    pub fn approximation(&self) -> Result<f64> {
        let mode = &self.modes()?[0];
        Ok(-mode.height - mode.ln_determinant / 2.0)
    }

    /// The gradient of h, and its Hessian.
    fn derivatives(&self, point: &DVector<f64>) -> (DVector<f64>, DMatrix<f64>) {
        let terms = self.terms(point);
        let total = self.offset + terms.sum();
        let (first, second) = match self.power {
            0.0 => (self.theta, 0.0),
            power => (self.theta - power / total, power / total / total),
        };
        let slope = self.factor.tr_mul(&terms);
        let mut hessian = weighted_gram(&self.factor, &(terms * first));
        hessian.ger(second, &slope, &slope, 1.0);
        hessian.set_diagonal(&hessian.diagonal().add_scalar(1.0));
        (slope * first + point, hessian)
    }
}
