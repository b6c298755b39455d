//! The quadrature rule for expectations under any continuous law.

use super::{Continuous, Quantity, Rule};
use crate::base::Result;

impl Continuous {
    /// A rule for Z = ln T that reaches to where Z's density is e^−`depth`, with nodes about
    /// `max_step` apart or closer. An absolute error of e^`negligible` in that density does no harm.
    pub fn rule(&self, depth: f64, max_step: f64, negligible: f64) -> Result<Rule> {
        if let Some(rule) = self.body()?.rule(depth, max_step)? {
            return Ok(rule);
        }
        let bulk = self.bulk()?;
        let (centre, spread) = (bulk.centre.ln(), (bulk.width / bulk.centre).asinh());
        let ln_density =
            |z: f64| Ok(self.read(Quantity::Density, z.exp(), negligible - z)?.ln() + z);
        let mut cuts = vec![centre];
        for side in [-1.0, 1.0] {
            let (mut z, mut last) = (centre, f64::NEG_INFINITY);
            while z.abs() < 700.0 {
                z += side * spread.min(1.0).max(0.4 * (z - centre).abs());
                cuts.push(z);
                let height = ln_density(z)?;
                if height < -depth && height <= last {
                    break;
                }
                last = height;
            }
        }
        cuts.sort_unstable_by(f64::total_cmp);
        let mut rule = Rule::default();
        for pair in cuts.windows(2) {
            rule.cover(pair[0], pair[1], max_step, &|z| (z, 0.0));
        }
        let mut kept = Rule::default();
        for (z, ln_weight) in rule.z.into_iter().zip(rule.ln_weight) {
            let height = ln_density(z)?;
            if height > f64::NEG_INFINITY {
                kept.z.push(z);
                kept.ln_weight.push(ln_weight + height);
            }
        }
        Ok(kept)
    }
}
