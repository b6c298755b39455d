//! The log skew normal of Hcine and Bouallegue: it matches the mean, the variance and the slope
//! of the left tail.
//!
//! ln T has the density (2/ω) φ(u) Φ(λu), with u = (z − ε)/ω. Let v be the least value of wᵀΣw on
//! the simplex. The left tail fixes ω² = v(1 + λ²). With b = λ√v, the variance then gives
//!
//! ```text
//! v + b² + ln 2Φ(2b) − 2 ln 2Φ(b) = ln(1 + Var T/(E T)²)
//! ```
//!
//! and the mean gives ε = ln E T − ω²/2 − ln 2Φ(b).

use std::f64::consts::{LN_2, SQRT_2};

use super::integrated::{Density, Integrated};
use super::{Fit, Lognormal, Method, Registration};
use crate::base::{Result, Signed};
use crate::methods::{PositiveSum, no_root};
use crate::numeric::roots::Search;
use crate::numeric::special::ln_norm_cdf;

pub(crate) const REGISTRATION: Registration = Registration {
    name: "log-skew-normal",
    title: "The log skew normal",
    options: &[],
    fit,
};

/// Stands in for λ = ∞, the half normal, which a singular Σ can ask for.
const MAX_SKEW: f64 = 1e6;

impl Method {
    /// A skew normal for the logarithm, with the mean, variance and left-tail slope of the sum.
    pub fn log_skew_normal() -> Self {
        Self::named(REGISTRATION.name)
    }
}

struct SkewNormal {
    /// The normal that is skewed: ε and ω.
    base: Lognormal,
    /// λ.
    skew: f64,
}

fn fit(sum: &PositiveSum, _: &Method) -> Result<Fit> {
    let least = sum.gaussian_terms(REGISTRATION.title)?.min_variance();
    let least = least.map_or(0.0, |least| least.variance);
    let excess = (Lognormal::matching(sum).sigma.powi(2) - least).max(0.0);
    let ln_twice_cdf = |b: f64| libm::erf(b / SQRT_2).ln_1p();
    // The left side of the equation, less v, lies between b²(1 − 2/π) and b².
    let gap = |b: f64| b * b + ln_twice_cdf(2.0 * b) - 2.0 * ln_twice_cdf(b) - excess;
    let b = Search::within(0.0, 2.0 * excess.sqrt())
        .secant(excess.sqrt(), gap)
        .map_err(no_root(REGISTRATION.title))?;
    let scale = (least + b * b).sqrt();
    let location = sum.mean().ln() - scale * scale / 2.0 - ln_twice_cdf(b);
    let skew = (b / least.sqrt()).min(MAX_SKEW);
    let base = Lognormal::new(location, scale);
    let density = SkewNormal { base, skew };
    let parameters = [("location", location), ("scale", scale), ("shape", skew)];
    Ok(Fit::new(Integrated::new(density), &parameters))
}

impl Density for SkewNormal {
    fn at(&self, z: f64) -> Signed {
        let skewing = ln_norm_cdf(self.skew * self.base.standardise(z));
        Signed::from_ln(LN_2 + self.base.ln_density(z) + skewing)
    }

    fn body(&self) -> (f64, f64) {
        let Lognormal { mu, sigma } = self.base;
        (mu - 8.0 * sigma / self.skew.hypot(1.0), mu + 8.0 * sigma)
    }

    fn rate(&self, z: f64) -> f64 {
        let u = self.base.standardise(z);
        // Φ(λu) turns over within 1/λ of zero, and is flat further right.
        let skewed = self.skew * u;
        let turning = if u < 0.0 {
            2.0 - skewed
        } else {
            2.0 / (1.0 + skewed / 12.0)
        };
        (2.0 + u.abs() + self.skew * turning) / self.base.sigma
    }
}
