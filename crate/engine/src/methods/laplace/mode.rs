//! The most likely point of the integrand of L_i(θ) = E[Sⁱ e^(−θS)].
//!
//! Writing X = μ + Ay, with y standard normal, serves a singular Σ too. The integrand is then
//! proportional to exp(−h), with h(y) = −i ln S + θS + |y|²/2.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

use crate::base::{Error, Result};
use crate::methods::tilting::precision;
use crate::model::Terms;
use crate::numeric::linear::pivoted_factor;
use crate::numeric::minimise::{Smooth, Stop, descend};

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

/// A point on the way to a minimiser of h.
pub(super) struct Mode {
    pub point: DVector<f64>,
    /// h there.
    pub height: f64,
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
        let first = self.mode_from(DVector::zeros(self.dimension()))?;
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
            let mode = self.mode_from(&first.point + &towards * (2.0 / towards.norm()))?;
            let is_known = |known: &Mode| (&known.point - &mode.point).norm() <= 0.01;
            if !modes.iter().any(is_known) {
                modes.push(mode);
            }
        }
        modes.sort_by(|a, b| a.height.total_cmp(&b.height));
        Ok(modes)
    }

    fn mode_from(&self, point: DVector<f64>) -> Result<Mode> {
        let cost = 1e-6 * self.dimension().pow(3) as f64;
        // Far from the mode a step gains about one e-fold of θS, and θS is below e^709.
        match descend(self, self.at(point), 1000, cost)? {
            (mode, Stop::Converged | Stop::Stalled) => Ok(mode),
            _ => Err(Error::not_applicable(
                "Laplace's method",
                "the search for the integrand's peak failed",
            )),
        }
    }

    fn at(&self, point: DVector<f64>) -> Mode {
        let height = self.height(&point);
        Mode { point, height }
    }

    /// The Laplace approximation of ln L_i(θ). The determinant of h's Hessian is the paper's |ΣH|.
    pub fn approximation(&self) -> Result<f64> {
        let mode = &self.modes()?[0];
        let hessian = self.derivatives(&mode.point).1;
        Ok(-mode.height - hessian.map_or(f64::NAN, |root| root.ln_determinant()) / 2.0)
    }

    /// The gradient of h, and its Hessian, which is shifted until it is positive definite.
    fn derivatives(&self, point: &DVector<f64>) -> (DVector<f64>, Option<Cholesky<f64, Dyn>>) {
        let terms = self.terms(point);
        let total = self.offset + terms.sum();
        let (first, second) = match self.power {
            0.0 => (self.theta, 0.0),
            power => (self.theta - power / total, power / total / total),
        };
        let slope = self.factor.tr_mul(&terms);
        let hessian =
            precision(&self.factor, &(terms * first)) + &slope * slope.transpose() * second;
        let identity = DMatrix::identity(point.len(), point.len());
        let mut shifted = (0..300).map(|power| &hessian + &identity * (10f64.powi(power) - 1.0));
        (slope * first + point, shifted.find_map(DMatrix::cholesky))
    }
}

impl Mode {
    /// Close to the mode a step gains less than h's rounding, and a full one is safe.
    fn rounding(&self) -> f64 {
        1e-14 * (1.0 + self.height.abs())
    }
}

impl Smooth for Integrand {
    type Point = Mode;
    type Step = DVector<f64>;

    fn step(&self, from: &Mode) -> std::result::Result<DVector<f64>, Stop> {
        let (gradient, hessian) = self.derivatives(&from.point);
        let step = hessian.ok_or(Stop::Failed)?.solve(&gradient);
        let gains = step.dot(&gradient) > 1e-8 * from.rounding();
        gains.then_some(step).ok_or(Stop::Converged)
    }

    fn moved(&self, from: &Mode, step: &DVector<f64>, share: f64) -> Option<Mode> {
        let next = self.at(&from.point - step * share);
        (next.height <= from.height + from.rounding()).then_some(next)
    }
}
