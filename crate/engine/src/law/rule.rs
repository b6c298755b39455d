//! Quadrature rules for expectations under the law of a positive sum.

use super::{Continuous, Quantity};
use crate::base::Result;
use crate::numeric::quadrature::gauss_legendre;

/// A quadrature rule for Z = ln T: E g(Z) = Σ exp(`ln_weight`)·g(`z`), with `z` ascending.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rule {
    pub z: Vec<f64>,
    pub ln_weight: Vec<f64>,
}

impl Rule {
    /// Adds Gauss–Legendre panels over a stretch of some variable, which `point` maps to Z and to
    /// that variable's log density.
    pub fn cover(&mut self, from: f64, to: f64, max_step: f64, point: &dyn Fn(f64) -> (f64, f64)) {
        const ORDER: usize = 16;
        /// Keeps a careless `max_step` from exhausting memory.
        const MOST_PANELS: f64 = 2_000.0;
        static NODES: std::sync::LazyLock<Vec<(f64, f64)>> =
            std::sync::LazyLock::new(|| gauss_legendre(ORDER));
        // The rule's middle nodes are a tenth of a panel apart.
        let panels = ((to - from) / (10.0 * max_step))
            .ceil()
            .clamp(1.0, MOST_PANELS);
        let half = 0.5 * (to - from) / panels;
        for panel in 0..panels as usize {
            for (node, weight) in NODES.iter() {
                let (z, ln_density) = point(from + half * (2.0 * panel as f64 + 1.0 + node));
                if ln_density > f64::NEG_INFINITY {
                    self.z.push(z);
                    self.ln_weight.push(ln_density + (half * weight).ln());
                }
            }
        }
    }
}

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
