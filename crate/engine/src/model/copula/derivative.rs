//! The derivatives of a generator. The yᵢ of n terms have the joint density |ψ⁽ⁿ⁾(Σ yᵢ)|.

use super::CopulaFamily::{Clayton, Frank, Gumbel};
use super::Generator;
use crate::base::{ln_add, ln_sum};

/// One derivative ψ⁽ⁿ⁾, as a sum of positive terms.
///
/// - Clayton: |ψ⁽ⁿ⁾| = Π(1/θ + k)·(1 + y)^(−1/θ − n).
/// - Frank: |ψ⁽ⁿ⁾| = Σ aₖvᵏ/θ, with v = z/(1 − z) and z = (1 − e^−θ)·e^−y.
/// - Gumbel: |ψ⁽ⁿ⁾| = ψ·y⁻ⁿ·Σ aₖy^(k/θ).
#[derive(Clone, Debug)]
pub(crate) struct Derivative {
    generator: Generator,
    order: f64,
    /// ln aₖ from k = 1, or the logarithm of Clayton's product.
    ln_coefficients: Vec<f64>,
}

impl Generator {
    /// The derivative of this `order`, which is at least 1, and at most 2 if θ is negative.
    pub fn derivative(&self, order: usize) -> Derivative {
        let power = 1.0 / self.theta;
        let mut ln_coefficients = vec![-self.ln_theta];
        for m in 1..order {
            if self.family == Clayton {
                ln_coefficients[0] += (power + m as f64).ln();
                continue;
            }
            ln_coefficients.push(f64::NEG_INFINITY);
            for index in (0..m).rev() {
                let k = (index + 1) as f64;
                let (stays, rises) = match self.family {
                    Gumbel => (m as f64 - k + k * (self.theta - 1.0) * power, power),
                    _ => (k, k),
                };
                let ln = ln_coefficients[index];
                ln_coefficients[index + 1] = ln_add(ln_coefficients[index + 1], ln + rises.ln());
                ln_coefficients[index] = ln + stays.ln();
            }
        }
        Derivative {
            generator: *self,
            order: order as f64,
            ln_coefficients,
        }
    }
}

impl Derivative {
    /// ln(yⁿ·|ψ⁽ⁿ⁾(y)|) at s = ln y.
    pub fn ln_scaled(&self, s: f64) -> f64 {
        let (theta, ln_scale) = (self.generator.theta, self.generator.ln_scale);
        let polynomial = |ln_v: f64| {
            let terms = self.ln_coefficients.iter().enumerate();
            ln_sum(terms.map(|(index, ln)| ln + (index + 1) as f64 * ln_v))
        };
        match self.generator.family {
            Clayton => {
                let bend = (-s.abs()).exp().ln_1p();
                self.ln_coefficients[0] + self.order * (s.min(0.0) - bend)
                    - (s.max(0.0) + bend) / theta
            }
            Gumbel => polynomial(s / theta) - (s / theta).exp(),
            Frank => {
                let (ln_z, ln_gap) = (ln_scale - s.exp(), self.generator.frank_ln_gap(s));
                let ln = match self.order {
                    // v + v² = z/(1 − z)², which does not cancel when z is negative.
                    ..=2.0 => self.ln_coefficients[0] + ln_z - self.order * ln_gap,
                    _ => polynomial(ln_z - ln_gap),
                };
                self.order * s + ln
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::quadrature::ln_integral;

    /// Σ yᵢ has the density rⁿ⁻¹·|ψ⁽ⁿ⁾(r)|/(n − 1)!.
    #[test]
    fn the_radial_density_has_mass_one() {
        for (family, theta, most) in [
            (Clayton, 3.0, 200),
            (Frank, 8.0, 200),
            (Frank, -8.0, 2),
            (Gumbel, 2.5, 200),
        ] {
            for order in [1, 2, 3, 17, 200]
                .into_iter()
                .filter(|order| *order <= most)
            {
                let derivative = Generator::new(family, theta).derivative(order);
                let breaks = [-150.0, -10.0, -5.0, 0.0, 3.0, 6.0, 15.0, 150.0];
                let mass = ln_integral(&mut |s| derivative.ln_scaled(s), &breaks, 1e-11);
                let miss = mass.ln - libm::lgamma(order as f64);
                assert!(miss.abs() < 1e-9, "{family:?} {theta} {order}: {miss}");
            }
        }
    }
}
