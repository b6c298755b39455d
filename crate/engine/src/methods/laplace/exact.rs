//! Expectations against the exact density, however far into a tail their weight lies.

use crate::base::LnEstimate;
use crate::law::{Quantity, Reading, Side};
use crate::numeric::quadrature::ln_integral;
use crate::numeric::special::ln_sum;
use crate::{LognormalSum, Result};

/// The range of integration ends where the integrand is this many e-folds below its peak.
const DEPTH: f64 = 45.0;

impl LognormalSum {
    /// ln E g(Z), for Z = ln T, where `ln_factor(z, ln f_Z(z))` is ln g(z).
    pub(crate) fn ln_expectation(&self, ln_factor: &dyn Fn(f64, f64) -> f64) -> Result<LnEstimate> {
        let law = self.law()?;
        let integrand = |z: f64| {
            let found = match law.read(Quantity::Density, z.exp(), f64::NEG_INFINITY) {
                Ok(Reading::Value(found)) => found,
                _ => LnEstimate::ZERO,
            };
            let ln_density = found.ln + z;
            let ln = if ln_density.is_finite() {
                ln_density + ln_factor(z, ln_density)
            } else {
                f64::NEG_INFINITY
            };
            LnEstimate::new(ln, found.error)
        };
        let (centre, spread) = self.terms().bulk();
        let lowest = law.end(Side::Lower)?.value.ln().max(-700.0);
        let centre = centre.max(lowest);
        let (mut breaks, mut peak) = (vec![centre], integrand(centre).ln);
        for side in [-1.0, 1.0] {
            let mut z = centre;
            while if side < 0.0 { z > lowest } else { z < 700.0 } {
                z = (z + side * spread.min(1.0).max(0.4 * (z - centre).abs())).clamp(lowest, 700.0);
                breaks.insert(if side < 0.0 { 0 } else { breaks.len() }, z);
                let height = integrand(z).ln;
                peak = peak.max(height);
                if height < peak - DEPTH {
                    break;
                }
            }
        }
        let mut seen = Vec::<(f64, LnEstimate)>::new();
        let mut record = |z: f64| {
            let found = integrand(z);
            seen.insert(seen.partition_point(|point| point.0 < z), (z, found));
            found.ln
        };
        let total = ln_integral(&mut record, &breaks, (self.tolerance() / 100.0).max(1e-13));
        // The density's own error, integrated by the trapezoid rule over the points that were seen.
        let shares = seen.windows(3).map(|near| {
            let (width, LnEstimate { ln, error }) = ((near[2].0 - near[0].0) / 2.0, near[1].1);
            if ln.is_finite() && width > 0.0 {
                ln + width.ln() + error.min(700.0).exp_m1().ln()
            } else {
                f64::NEG_INFINITY
            }
        });
        let inherited = (ln_sum(shares) - total.ln).exp();
        crate::base::progress::check()?;
        Ok(LnEstimate::new(total.ln, total.error + 1.5 * inherited))
    }
}
