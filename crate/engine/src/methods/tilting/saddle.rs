//! A sum of independent terms under one tilt, and the saddlepoint: the tilt that gives it a chosen mean.

use super::Shape;
use crate::base::{Result, ln_add};
use crate::methods::no_root;
use crate::model::Term;
use crate::numeric::roots::Search;

/// Newton's method converges quadratically, so a step this small in ln θ leaves only rounding.
const LAST_STEP: f64 = 1e-8;

/// The sum T of independent terms, tilted by e^(−θT). Cumulants are those of T/`unit`.
#[derive(Clone, Debug)]
pub(crate) struct TiltedSum {
    pub ln_theta: f64,
    /// θ·`unit`.
    pub tilt: f64,
    /// E_θ T/`unit`.
    pub mean: f64,
    /// The second, third and fourth cumulants.
    pub cumulants: [f64; 3],
    /// κ(θ) + θ·`unit`, where κ = ln E e^(−θT). At the saddlepoint this is the paper's nκ*(x).
    pub ln_bound: f64,
}

impl TiltedSum {
    pub fn new(kinds: &[Term], ln_theta: f64, unit: f64) -> Self {
        let ln_unit = unit.ln();
        let tilt = (ln_theta + ln_unit).exp();
        let (mut mean, mut cumulants, mut divergence) = (0.0, [0.0; 3], 0.0);
        for kind in kinds {
            let shape = Shape::new(kind.sigma, ln_theta + kind.mu);
            let moments = shape.moments();
            let count = kind.copies as f64;
            let scale = (kind.mu - ln_unit - shape.w).exp();
            mean += count * scale * (1.0 + moments.excess);
            let mut factor = count * scale;
            for (total, cumulant) in cumulants.iter_mut().zip(moments.cumulants) {
                factor *= scale;
                *total += factor * cumulant;
            }
            // −(κ + θ·mean) of one term, with the two large parts cancelled by hand.
            divergence += count * (shape.rate * (0.5 * shape.w - moments.excess) - moments.ln_mass);
        }
        Self {
            ln_theta,
            tilt,
            mean,
            cumulants,
            ln_bound: tilt * (1.0 - mean) - divergence,
        }
    }

    /// The saddlepoint: the tilt under which E_θ T = `target`, which is also the unit.
    pub fn with_mean(kinds: &[Term], target: f64) -> Result<Self> {
        Self::with_common_factor(kinds, 0.0, target)
    }

    /// The tilt for T·e^C to reach `target`, where C ~ N(0, `common`) takes its share of the way:
    /// ln E_θ T − `common`·θ·E_θ T = ln `target`. It is 0 when no tilt is needed.
    pub fn with_common_factor(kinds: &[Term], common: f64, target: f64) -> Result<Self> {
        let shortfall = |ln_theta: f64| {
            let sum = Self::new(kinds, ln_theta, target);
            let (pull, spread) = (sum.tilt * sum.mean, sum.tilt * sum.cumulants[0]);
            let gap = common * pull - sum.mean.ln();
            let is_solved = gap.abs() <= 4.0 * f64::EPSILON || sum.tilt == 0.0;
            let slope = spread / sum.mean + common * (pull - sum.tilt * spread);
            (if is_solved { 0.0 } else { gap }, slope)
        };
        let start = approximate_ln_saddlepoint(kinds, target);
        let ln_theta = Search::anywhere(4.0).to(LAST_STEP).root(start, shortfall);
        let ln_theta = ln_theta.map_err(no_root("Tilting"))?;
        Ok(Self::new(kinds, ln_theta, target))
    }
}

/// ln θ̃(x), equation (2.8), for the sum to have the mean `target`; −∞ from the untilted mean up.
/// Unequal terms count as equal ones with the same total mean and a mean-weighted σ².
pub(crate) fn approximate_ln_saddlepoint(kinds: &[Term], target: f64) -> f64 {
    let ln_mean_of = |kind: &Term| (kind.copies as f64).ln() + kind.mu + 0.5 * kind.sigma.powi(2);
    let ln_mean = kinds.iter().map(ln_mean_of).fold(f64::NEG_INFINITY, ln_add);
    let share = |kind: &Term| (ln_mean_of(kind) - ln_mean).exp() * kind.sigma.powi(2);
    let variance: f64 = kinds.iter().map(share).sum();
    let count: f64 = kinds.iter().map(|kind| kind.copies as f64).sum();
    let depth = ln_mean - target.ln();
    if depth <= 0.0 {
        return f64::NEG_INFINITY;
    }
    // γ solves γ² + bγ = depth; each branch is the form of the root that does not cancel.
    let b = 1.0 + 0.5 * variance - depth;
    let root = (b * b + 4.0 * depth).sqrt();
    let gamma = if b > 0.0 {
        2.0 * depth / (root + b)
    } else {
        0.5 * (root - b)
    };
    let mu = ln_mean - count.ln() - 0.5 * variance;
    gamma.ln() + gamma - variance.ln() - mu
}
