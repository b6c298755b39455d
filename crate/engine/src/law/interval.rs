//! Integrals over a short interval, where a difference of the values at its ends would cancel.

use super::{Law, Quantity, Reading, Side};
use crate::base::{Estimate, Provenance, Result, progress};
use crate::numeric::quadrature::ln_integral;

/// The integral is split at the atoms, where the density can jump, if there are no more than this.
const MOST_BREAKS: usize = 50;

impl Law {
    /// P(`low` < T ≤ `high`), from the atoms and the density between the two.
    pub fn mass_within(&self, low: f64, high: f64) -> Result<Estimate> {
        let of_atoms = self.over_atoms(|at| f64::from(low < at && at <= high), 1.0);
        Ok(self
            .integral(Quantity::Density, low, high - low)?
            .plus(of_atoms))
    }

    /// E min((T − `attachment`)⁺, `limit`), as the integral of P(T > x) over the layer.
    pub fn mean_in_layer(&self, attachment: f64, limit: f64) -> Result<Estimate> {
        let of_atoms = self.over_atoms(|at| (at - attachment).clamp(0.0, limit), limit);
        Ok(self
            .integral(Quantity::Mass(Side::Upper), attachment, limit)?
            .plus(of_atoms))
    }

    /// E [g(T); T is at an atom], for a g from 0 to `most`.
    fn over_atoms(&self, g: impl Fn(f64) -> f64, most: f64) -> Estimate {
        if !self.has_atoms() {
            return Estimate::exact(0.0);
        }
        let total: f64 = self.atoms.iter().map(|(at, mass)| mass * g(at)).sum();
        let rounding = self.atoms.rounding - 4.0 * f64::EPSILON * self.ln_discrete;
        let error = rounding * total + self.atoms.unlisted.mass * most;
        Estimate::new(total, error).scaled(self.ln_discrete.exp())
    }

    /// The integral of the continuous part's `quantity` over the `length` that follows `from`.
    fn integral(&self, quantity: Quantity, from: f64, length: f64) -> Result<Estimate> {
        if !self.has_density() {
            return Ok(Estimate::exact(0.0));
        }
        // The variable is the share of the length, which keeps a short interval's digits.
        let shares = self.atoms.iter().map(|(at, _)| (at - from) / length);
        let inner = Vec::from_iter(shares.filter(|share| 0.0 < *share && *share < 1.0));
        let inner = if inner.len() <= MOST_BREAKS {
            &inner[..]
        } else {
            &[]
        };
        let (mut largest_error, mut provenance) = (0.0_f64, None);
        let mut ln_integrand = |share: f64| {
            let found = self
                .continuous
                .trace(quantity, from + share * length, f64::NEG_INFINITY);
            let (found, source) = found.unwrap_or((Reading::UNKNOWN, None));
            largest_error = largest_error.max(found.exp().error);
            provenance = Provenance::of_both(provenance, source);
            found.ln()
        };
        let breaks = [&[0.0], inner, &[1.0]].concat();
        let mean = ln_integral(&mut ln_integrand, &breaks, 0.1 * self.continuous.aim.body).exp();
        progress::check()?;
        let mean = mean.plus(Estimate::new(0.0, largest_error));
        Ok(mean.scaled(length * self.rest()).owing_to(provenance))
    }
}
