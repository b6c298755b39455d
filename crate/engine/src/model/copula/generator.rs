//! The generator ψ of an Archimedean copula, C(u) = ψ(Σ ψ⁻¹(uᵢ)).
//!
//! | Family | ψ(y) |
//! | --- | --- |
//! | Clayton | (1 + y)^(−1/θ) |
//! | Frank | −ln(1 − (1 − e^−θ)·e^−y)/θ |
//! | Gumbel | exp(−y^(1/θ)) |
//!
//! A term with y = ψ⁻¹(u) is held as s = ln y, or as its normal score x = Φ⁻¹(ψ(y)), which falls as s rises.
//! Both conversions keep their relative accuracy in both tails.

use std::f64::consts::LN_2;

use super::CopulaFamily;
use crate::base::ln_add;
use crate::numeric::special::{ln_norm_cdf, norm_quantile_of_ln};

/// Below e^`TINY`, a number is its own `exp_m1` and `ln_1p` to the last bit.
const TINY: f64 = -37.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Generator {
    pub family: CopulaFamily,
    pub theta: f64,
    /// ln |θ|.
    pub(super) ln_theta: f64,
    /// ln |1 − e^−θ|.
    pub ln_scale: f64,
}

impl Generator {
    pub(super) fn new(family: CopulaFamily, theta: f64) -> Self {
        Self {
            family,
            theta,
            ln_theta: theta.abs().ln(),
            ln_scale: ln_abs_exp_m1(theta.abs().ln(), -theta),
        }
    }

    /// s = ln y for a term whose score is x.
    pub fn ln_inverse(&self, x: f64) -> f64 {
        let ln_hazard = || match x > 9.0 {
            true => ln_norm_cdf(-x),
            false => (-ln_norm_cdf(x)).ln(),
        };
        match self.family {
            CopulaFamily::Clayton => ln_abs_exp_m1(ln_hazard() + self.ln_theta, 1.0),
            CopulaFamily::Gumbel => self.theta * ln_hazard(),
            CopulaFamily::Frank => {
                // ln(1 − e^−y), and ln e^−y.
                let part = |x: f64, sign: f64| {
                    ln_abs_exp_m1(ln_norm_cdf(x) + self.ln_theta, sign) - self.ln_scale
                };
                let ln_rest = part(-x, self.theta) - self.theta;
                if ln_rest < -LN_2 {
                    ln_abs_ln_1p(ln_rest, -1.0)
                } else {
                    (-part(x, -self.theta)).ln()
                }
            }
        }
    }

    /// The score of a term with ln y = s.
    pub fn score(&self, s: f64) -> f64 {
        let of_ln_hazard = |ln: f64| match ln < LN_2.ln() {
            true => -norm_quantile_of_ln(ln_abs_exp_m1(ln, -1.0)),
            false => norm_quantile_of_ln(-ln.exp()),
        };
        match self.family {
            CopulaFamily::Clayton => of_ln_hazard(ln_abs_ln_1p(s, 1.0) - self.ln_theta),
            CopulaFamily::Gumbel => of_ln_hazard(s / self.theta),
            CopulaFamily::Frank => {
                let ln_z = self.ln_scale - s.exp();
                let ln_lower = if ln_z < -LN_2 {
                    ln_abs_ln_1p(ln_z, -self.theta)
                } else {
                    self.frank_ln_gap(s).abs().ln()
                } - self.ln_theta;
                if ln_lower < -LN_2 {
                    return norm_quantile_of_ln(ln_lower);
                }
                let ln_part = self.ln_scale + self.theta + ln_abs_exp_m1(s, -1.0);
                let ln_upper = if self.theta < 0.0 && ln_part > -LN_2 {
                    (-self.theta - self.frank_ln_gap(s)).ln()
                } else {
                    ln_abs_ln_1p(ln_part, self.theta)
                };
                -norm_quantile_of_ln(ln_upper - self.ln_theta)
            }
        }
    }

    /// ln(1 − z), for Frank's z = (1 − e^−θ)·e^−y.
    pub(super) fn frank_ln_gap(&self, s: f64) -> f64 {
        ln_add(ln_abs_exp_m1(s, -1.0), -self.theta - s.exp())
    }
}

/// ln |e^v − 1|, where v has the logarithm `ln` and the sign of `sign`.
pub(super) fn ln_abs_exp_m1(ln: f64, sign: f64) -> f64 {
    if ln < TINY {
        return ln;
    }
    let size = ln.exp();
    let falling = if size < LN_2 {
        (-(-size).exp_m1()).ln()
    } else {
        (-(-size).exp()).ln_1p()
    };
    if sign > 0.0 { size + falling } else { falling }
}

/// ln |ln(1 + v)|, where v has the logarithm `ln` and the sign of `sign`.
pub(super) fn ln_abs_ln_1p(ln: f64, sign: f64) -> f64 {
    if ln < TINY {
        ln
    } else if sign > 0.0 {
        ln_add(0.0, ln).ln()
    } else {
        (-(-ln.exp()).ln_1p()).ln()
    }
}

#[cfg(test)]
mod tests {
    use super::CopulaFamily::{Clayton, Frank, Gumbel};
    use super::*;

    #[test]
    fn the_score_inverts_the_level_in_both_tails() {
        for (family, thetas) in [
            (Clayton, [1e-12, 0.3, 10.0, 100.0]),
            (Frank, [1e-12, 0.3, 10.0, 100.0]),
            (Frank, [-1e-12, -0.3, -10.0, -100.0]),
            (Gumbel, [1.0 + 1e-12, 1.3, 10.0, 100.0]),
        ] {
            for theta in thetas {
                let generator = Generator::new(family, theta);
                for x in [0.01, 0.4, 2.0, 8.0, 10.0, 37.0, 39.0, 1e4] {
                    for x in [-x, x] {
                        let back = generator.score(generator.ln_inverse(x));
                        assert!(
                            (back / x - 1.0).abs() < 1e-11,
                            "{family:?} {theta}: {x} became {back}"
                        );
                    }
                }
            }
        }
    }
}
