//! Quadrature rules for expectations under the law of a positive sum.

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
