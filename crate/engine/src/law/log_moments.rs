//! The moments of ln S for a law whose density jumps, so that no fixed rule integrates it.
//!
//! With U = ln(S/c), E U = ∫₀^∞ [P(U > u) − P(U < −u)] du and E U² = ∫₀^∞ 2u·[P(U > u) + P(U < −u)] du.
//! The continuous part's masses have only kinks, which an adaptive rule finds.

use super::{Law, Quantity, Side, steps_outwards};
use crate::base::{Result, progress};
use crate::numeric::quadrature::ln_integral;

/// The integrals end where a tail has less mass than this.
const LEAST_MASS: f64 = 1e-12;

impl Law {
    /// The mean and the standard deviation of ln(`offset` + T). That sum must be positive, but for a mass
    /// that is lost in rounding.
    pub fn log_moments(&self, offset: f64) -> Result<(f64, f64)> {
        let (mut centre, mut moments) = (offset + self.mean.value, [0.0; 2]);
        if self.has_density() {
            let bulk = self.continuous.bulk()?;
            centre = offset + bulk.centre;
            for side in Side::BOTH {
                let [first, second] =
                    self.tail_moments(side, offset, centre, (bulk.width / centre).asinh())?;
                moments[0] += self.rest() * side.sign() * first;
                moments[1] += self.rest() * second;
            }
        }
        for (at, mass) in self.atoms.iter().filter(|atom| offset + atom.0 > 0.0) {
            let (u, mass) = (((offset + at) / centre).ln(), self.ln_discrete.exp() * mass);
            moments = [moments[0] + mass * u, moments[1] + mass * u * u];
        }
        let variance = moments[1] - moments[0].powi(2);
        Ok((centre.ln() + moments[0], variance.max(0.0).sqrt()))
    }

    /// E |U| and E U² over one side of U = 0, under the continuous part.
    fn tail_moments(&self, side: Side, offset: f64, centre: f64, spread: f64) -> Result<[f64; 2]> {
        let ln_mass = |u: f64| {
            let x = centre * (side.sign() * u).exp() - offset;
            let found = self
                .continuous
                .read(Quantity::Mass(side), x, (0.1 * LEAST_MASS).ln());
            found.map_or(f64::NEG_INFINITY, |found| found.ln())
        };
        let mut breaks = vec![0.0];
        for u in steps_outwards(0.0, spread, 700.0) {
            breaks.push(u);
            if ln_mass(u) < LEAST_MASS.ln() {
                break;
            }
        }
        let tolerance = 0.1 * self.continuous.aim.body;
        let first = ln_integral(&mut |u| ln_mass(u), &breaks, tolerance);
        let second = ln_integral(&mut |u| ln_mass(u) + (2.0 * u).ln(), &breaks, tolerance);
        progress::check().map(|()| [first.ln.exp(), second.ln.exp()])
    }
}
