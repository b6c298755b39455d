//! The saddlepoint approximation, for independent terms.
//!
//! Tilt the sum until its mean is t, and expand the tilted law about the normal. With κ(θ) = ln E e^(−θT),
//! the standardised cumulants ζₖ = κ⁽ᵏ⁾/κ″^(k/2) and λ = θ√κ″,
//!
//! f(t) ≈ e^(κ+θt)/√(2πκ″) · (1 + ζ₄/8 − 5ζ₃²/24),
//! F(t) ≈ e^(κ+θt)/λ · (B₀ + ζ₃B₃/6 + ζ₄B₄/24 + ζ₃²B₆/72).
//!
//! The first order keeps only the first term of each bracket. κ is summed over the terms, so they
//! need not be equal.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};
use std::sync::Arc;

use super::{below_mean, probability};
use crate::base::{Result, Signed, check, refuse};
use crate::methods::PositiveSum;
use crate::methods::approximate::{Estimator, Fit, Method, Registration};
use crate::methods::tilting::TiltedSum;
use crate::model::{Dependence, Terms};
use crate::numeric::special::{LN_SQRT_2PI, erfcx};

const NAME: &str = "The saddlepoint approximation";

pub(crate) const REGISTRATION: Registration = Registration {
    name: "saddlepoint",
    title: NAME,
    options: &["order"],
    fit,
};

impl Method {
    /// The saddlepoint approximation, of [`order`](Self::order) 1 or, by default, 2.
    /// It needs independent terms, and exists below the mean.
    pub fn saddlepoint() -> Self {
        Self::named(REGISTRATION.name)
    }
}

fn fit(sum: &PositiveSum, method: &Method) -> Result<Fit> {
    let order = method.order.unwrap_or(2.0);
    check::that(order == 1.0 || order == 2.0, "order", order, "1 or 2")?;
    let terms = sum.terms(NAME)?;
    if !matches!(terms.dependence(), Dependence::Independent) {
        return refuse(NAME, "it needs independent terms");
    }
    let saddlepoint = Saddlepoint {
        terms: terms.clone(),
        second_order: order == 2.0,
    };
    Ok(Fit::new(saddlepoint, &[("order", order)]))
}

struct Saddlepoint {
    terms: Arc<Terms>,
    second_order: bool,
}

impl Saddlepoint {
    /// The sum tilted to the mean t, with its ζ₃ and ζ₄. Both count as 0 in the first order.
    fn tilted(&self, t: f64) -> Result<(TiltedSum, f64, f64)> {
        below_mean(NAME, &self.terms, t)?;
        let sum = TiltedSum::with_mean(self.terms.kinds(), t)?;
        if !self.second_order {
            return Ok((sum, 0.0, 0.0));
        }
        let [variance, third, fourth] = sum.cumulants;
        // κ is a function of −θ, so ζ₃ is minus the skewness.
        let zeta3 = -third / variance / variance.sqrt();
        Ok((sum, zeta3, fourth / variance / variance))
    }
}

/// The logarithm of a bracket, which a very skewed tilted sum can make negative.
fn ln_bracket(value: f64) -> Result<f64> {
    if value > 0.0 && value.is_finite() {
        return Ok(value.ln() - LN_SQRT_2PI);
    }
    let reason = "the tilted sum is so skewed here that the second-order term outweighs the first";
    refuse(NAME, reason)
}

impl Estimator for Saddlepoint {
    fn pdf(&self, t: f64) -> Result<Signed> {
        let (sum, zeta3, zeta4) = self.tilted(t)?;
        let bracket = ln_bracket(1.0 + zeta4 / 8.0 - 5.0 * zeta3 * zeta3 / 24.0)?;
        let ln_sd = 0.5 * sum.cumulants[0].ln() + t.ln();
        Ok(Signed::from_ln(sum.ln_bound + bracket - ln_sd))
    }

    fn cdf(&self, t: f64) -> Result<Signed> {
        let (sum, zeta3, zeta4) = self.tilted(t)?;
        let [b0, b3, b4, b6] = esscher_functions(sum.tilt * sum.cumulants[0].sqrt());
        let bracket = b0 + zeta3 * b3 / 6.0 + zeta4 * b4 / 24.0 + zeta3 * zeta3 * b6 / 72.0;
        probability(NAME, sum.ln_bound + ln_bracket(bracket)?)
    }
}

/// √(2π)·Bₖ(λ)/λ = ∫₀^∞ Heₖ(y)·e^(−λy − y²/2) dy, for k = 0, 3, 4 and 6.
///
/// The printed forms lose the digits of λ⁶. These are sums of the moments Jₖ = ∫₀^∞ yᵏe^(−λy − y²/2) dy,
/// which obey Jₖ₊₁ = kJₖ₋₁ − λJₖ. That runs forwards for small λ, and as a continued fraction for large λ.
fn esscher_functions(lambda: f64) -> [f64; 4] {
    let mut j = [FRAC_PI_2.sqrt() * erfcx(lambda * FRAC_1_SQRT_2); 7];
    if lambda < 3.0 {
        j[1] = 1.0 - lambda * j[0];
        for k in 1..6 {
            j[k + 1] = k as f64 * j[k - 1] - lambda * j[k];
        }
    } else {
        // From λ = 3 up, a depth of 100 reaches rounding.
        let mut ratio = 0.0;
        for k in (1..100).rev() {
            ratio = k as f64 / (lambda + ratio);
            if k < j.len() {
                j[k] = ratio;
            }
        }
        for k in 1..j.len() {
            j[k] *= j[k - 1];
        }
    }
    [
        j[0],
        j[3] - 3.0 * j[1],
        j[4] - 6.0 * j[2] + 3.0 * j[0],
        j[6] - 15.0 * j[4] + 45.0 * j[2] - 15.0 * j[0],
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn esscher_functions_keep_their_digits() {
        // The printed formulas, evaluated by mpmath at 100 digits.
        let lambdas = [0.01, 2.9, 3.0, 55.0, 1e6];
        let b0 = [
            1.2433764712490,
            0.31344865828623,
            0.30459029871010,
            1.8175813614426e-2,
            9.99999999999e-7,
        ];
        let b3 = [
            -0.99990124337647,
            -0.23469932694291,
            -0.22393806517279,
            -9.9010008691713e-4,
            -2.999999999985e-12,
        ];
        let b4 = [
            9.9990124337647e-3,
            0.68062804813443,
            0.67181419551837,
            5.4455504780442e-2,
            2.999999999985e-6,
        ];
        let b6 = [
            -2.9999000098757e-2,
            -2.9759181151894,
            -2.9536722403347,
            -0.27209803916192,
            -1.4999999999895e-5,
        ];
        for (i, lambda) in lambdas.into_iter().enumerate() {
            let expected = [b0[i], b3[i], b4[i], b6[i]];
            for (ours, truth) in esscher_functions(lambda).into_iter().zip(expected) {
                assert!(
                    (ours / truth - 1.0).abs() < 1e-12,
                    "λ = {lambda}: {ours} is not {truth}"
                );
            }
        }
    }
}
