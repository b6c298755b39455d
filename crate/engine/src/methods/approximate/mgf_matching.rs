//! The lognormal whose Laplace transform is the sum's at two points (Mehta, Wu, Molisch and Zhang):
//!
//! ```text
//! E exp(−s·e^(μ + σN)) = E exp(−sT),    for s = s₁ and s₂.
//! ```
//!
//! Large points weigh the left tail, and as they fall to 0 the fit becomes Fenton–Wilkinson's.
//! Both transforms are computed to their full accuracy, not by the paper's twelve-point rule.

use super::{Fit, Lognormal, Method, Registration};
use crate::base::{Error, Result, Shown, brief, ln_add};
use crate::methods::PositiveSum;
use crate::methods::expectation::ln_weighted;
use crate::methods::tilting::Shape;
use crate::numeric::roots::Search;
use crate::numeric::special::exp_remainder;

pub(crate) const REGISTRATION: Registration = Registration {
    name: "mgf-matching",
    title: "MGF matching",
    options: &["points"],
    fit,
};

/// The default points are this far apart, as in both pairs that the paper uses.
const RATIO: f64 = 5.0;
/// σ comes from how far ln L(s) bends away from a line through 0. A bend below this share of
/// ln L(s), or of 1, would leave σ with under five digits after rounding.
const LEAST_BEND: f64 = 1e-10;
/// A tail that takes a slow route is computed only if the transform's error passes this without it.
const ROUGH: f64 = 1e-4;

impl Method {
    /// One lognormal, with the sum's E exp(−sS) at two [`points`](Self::points).
    pub fn mgf_matching() -> Self {
        Self::named(REGISTRATION.name)
    }
}

fn fit(sum: &PositiveSum, method: &Method) -> Result<Fit> {
    let body = sum.body()?;
    let (natural, (centre, spread)) = (body.natural_tilt(), body.log_moments());
    let points = method.points.unwrap_or([natural / RATIO, natural]);
    let (low, high) = (points[0].min(points[1]), points[0].max(points[1]));
    let (at_low, at_high) = (ln_laplace(sum, low)?, ln_laplace(sum, high)?);
    let unsuited = || {
        let given = format!("[{}, {}]", Shown(points[0]), Shown(points[1]));
        let allowed = format!(
            "nearer to [{}, {}], which suit this sum: they have the units of 1/S, and these do not fix σ",
            brief(natural / RATIO),
            brief(natural)
        );
        Error::invalid("points", given, allowed)
    };
    let bend = at_high * (low / high) - at_low;
    if !(bend.is_finite() && bend > LEAST_BEND * at_low.abs().max(1.0)) {
        return Err(unsuited());
    }
    // For each σ one μ matches the lower point. The transform at the higher one then rises with σ.
    let transform = |mu: f64, sigma: f64, s: f64| Shape::new(sigma, s.ln() + mu).ln_laplace();
    let mu_for = |sigma: f64| {
        let search = Search::anywhere(sigma).to(1e-14 * sigma);
        search.secant(centre, |mu| at_low - transform(mu, sigma, low))
    };
    let excess = |ln_sigma: f64| {
        let sigma = ln_sigma.exp();
        mu_for(sigma).map_or(f64::NAN, |mu| transform(mu, sigma, high) - at_high)
    };
    let ln_sigma = Search::anywhere(0.25).to(1e-13).secant(spread.ln(), excess);
    let sigma = ln_sigma.map_err(|_| unsuited())?.exp();
    let mu = mu_for(sigma).map_err(|_| unsuited())?;
    let mut fit = Lognormal { mu, sigma }.into_fit();
    (fit.parameters).extend([("points.0", points[0]), ("points.1", points[1])]);
    Ok(fit)
}

/// ln E e^(−sT). For a small s the known mean m is taken out, so that the density's error touches
/// only the bend: with y = s(T − m), it is ln(1 + E(e^(−y) − 1 + y)) − sm.
fn ln_laplace(sum: &PositiveSum, s: f64) -> Result<f64> {
    let expectation = |ln_factor: &dyn Fn(f64) -> f64| {
        let quick = ln_weighted(sum, 1.0, ln_factor, sum.ln_finest_at_once()?)?;
        match quick.error <= ROUGH.max(10.0 * sum.tolerance()) {
            true => Ok(quick.ln),
            false => Ok(ln_weighted(sum, 1.0, ln_factor, f64::NEG_INFINITY)?.ln),
        }
    };
    if s * sum.sd() > 1.0 {
        return expectation(&|z| -s * z.exp());
    }
    let mean = sum.mean();
    let bend = expectation(&|z| exp_remainder(s * (mean - z.exp())).min(f64::MAX).ln())?;
    Ok(ln_add(0.0, bend) - s * mean)
}
