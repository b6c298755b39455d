//! What every route to the exact distribution provides.

use super::Side;
use crate::base::LnEstimate;
use crate::numeric::quadrature::gauss_legendre;

/// A function of x that describes T, the sum of the random terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Pdf,
    Cdf,
    Sf,
    /// E (T − x)⁺.
    StopLoss,
    /// E [T; T ≤ x].
    PartialMean,
}

/// The distribution of T. Its answers do not depend on the order of the questions.
pub(crate) trait Solver: Send + Sync {
    /// The logarithm of `quantity` at 0 < x < ∞.
    fn ln_value(&self, quantity: Quantity, x: f64) -> LnEstimate;

    /// Likewise, but of a logarithm below `cutoff` only a bound is needed.
    fn ln_value_above(&self, quantity: Quantity, x: f64, _cutoff: f64) -> LnEstimate {
        self.ln_value(quantity, x)
    }

    /// ln E (x − T)⁺, if it can be had without subtracting.
    fn ln_shortfall(&self, _x: f64) -> Option<LnEstimate> {
        None
    }

    /// The least value of T, which is positive for some singular covariances, and its rounding.
    fn floor(&self) -> (f64, f64) {
        (0.0, 0.0)
    }

    /// Where the bulk of ln T lies and how wide it is on one side, if the solver knows that better
    /// than T's moments tell. A search for a quantile starts from it.
    fn bulk(&self, _side: Side) -> Option<(f64, f64)> {
        None
    }

    /// A rule for Z = ln T that reaches to where its density is e^−`depth`, with nodes about
    /// `max_step` apart or closer. Z's bulk lies near `centre`, and is `spread` wide.
    fn rule(&self, centre: f64, spread: f64, depth: f64, max_step: f64) -> Rule {
        let mut cuts = vec![centre];
        for side in [-1.0, 1.0] {
            let (mut z, mut last) = (centre, f64::NEG_INFINITY);
            while z.abs() < 700.0 {
                z += side * spread.min(1.0).max(0.4 * (z - centre).abs());
                cuts.push(z);
                let height = self.ln_value(Quantity::Pdf, z.exp()).ln + z;
                if height < -depth && height <= last {
                    break;
                }
                last = height;
            }
        }
        cuts.sort_unstable_by(f64::total_cmp);
        let mut rule = Rule::default();
        for pair in cuts.windows(2) {
            rule.cover(pair[0], pair[1], max_step, &|z| {
                (z, self.ln_value(Quantity::Pdf, z.exp()).ln + z)
            });
        }
        rule
    }
}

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
