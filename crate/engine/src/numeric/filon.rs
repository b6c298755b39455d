//! Filon's method: ∫ f(u)·e^(−iωu) du over (−1, 1), at one cost and one accuracy for every ω.
//!
//! f is replaced by its Legendre series, each of whose polynomials integrates exactly.

use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::LazyLock;

use super::complex::{Complex, turn};
use super::quadrature::gauss_legendre;

/// The number of values that determine a series.
pub(crate) const NODES: usize = 32;
/// Up to this ω Gauss's rule integrates a converged series as it stands. From here on the
/// recurrence over the degree magnifies rounding by less than the coefficients fall.
pub(crate) const SLOW: f64 = 12.0;
/// From here on the sine integral's complement is computed to a relative accuracy.
pub(crate) const SINE_FAR: f64 = 4.0;

/// Gauss's rule, and the matrix that takes values at its nodes to Legendre coefficients.
pub(crate) struct Gauss {
    pub nodes: [f64; NODES],
    pub weights: [f64; NODES],
    to_series: [[f64; NODES]; NODES],
}

pub(crate) static GAUSS: LazyLock<Gauss> = LazyLock::new(|| {
    let rule = gauss_legendre(NODES);
    let legendre = rule.iter().map(|&(u, _)| {
        let (mut below, mut at) = (0.0, 1.0);
        from_fn(|k| {
            let k = k as f64;
            (below, at) = (at, ((2.0 * k + 1.0) * u * at - k * below) / (k + 1.0));
            below
        })
    });
    let legendre: Vec<[f64; NODES]> = legendre.collect();
    Gauss {
        nodes: from_fn(|j| rule[j].0),
        weights: from_fn(|j| rule[j].1),
        to_series: from_fn(|j| from_fn(|k| (k as f64 + 0.5) * rule[j].1 * legendre[j][k])),
    }
});

/// A function on (−1, 1), as its values at Gauss's nodes and as its Legendre coefficients.
pub(crate) struct Series {
    values: [Complex; NODES],
    coefficients: [Complex; NODES],
}

impl Series {
    pub fn new(values: [Complex; NODES]) -> Self {
        // Without its mean the function adds less rounding to the other coefficients.
        let mean: Complex = (0..NODES).map(|j| 0.5 * GAUSS.weights[j] * values[j]).sum();
        let mut coefficients = [Complex::ZERO; NODES];
        for (value, shares) in values.iter().zip(&GAUSS.to_series) {
            for (coefficient, share) in coefficients.iter_mut().zip(shares) {
                *coefficient += share * (value - mean);
            }
        }
        coefficients[0] = mean;
        Self {
            values,
            coefficients,
        }
    }

    /// The largest of the values.
    pub fn size(&self) -> f64 {
        largest(&self.values)
    }

    /// The largest of the four coefficients before `degree`.
    pub fn size_before(&self, degree: usize) -> f64 {
        largest(&self.coefficients[degree - 4..degree])
    }

    /// The degree from which every coefficient is within `noise_floor`.
    pub fn degree(&self, noise_floor: f64) -> usize {
        let last = (self.coefficients.iter()).rposition(|a| a.l1_norm() > noise_floor);
        last.map_or(0, |k| k + 1)
    }

    /// The value at u = `end`, which is ±1.
    pub fn at_end(&self, end: f64) -> Complex {
        (self.coefficients.iter().rev()).fold(Complex::ZERO, |sum, a| sum * end + a)
    }

    /// ∫ f(u)·e^(−iωu) du for |ω| ≤ [`SLOW`].
    pub fn slow_integral(&self, omega: f64) -> Complex {
        let Gauss { nodes, weights, .. } = &*GAUSS;
        let turns: [Complex; NODES / 2] = from_fn(|j| weights[j] * turn(-omega * nodes[j]));
        let pair = |j: usize| {
            let (low, high) = (self.values[j], self.values[NODES - 1 - j]);
            (low + high) * turns[j].re + (low - high) * Complex::new(0.0, turns[j].im)
        };
        (0..NODES / 2).map(pair).sum()
    }

    /// ∫ f(u)·e^(i(α − ωu)) du for |ω| ≥ [`SLOW`], from that exponential at u = −1 and at u = 1.
    /// Neighbouring intervals that share those values cancel at their common end, as they should.
    pub fn fast_integral(&self, omega: f64, [start, end]: [Complex; 2]) -> Complex {
        // By parts, the integrals Eₖ of the polynomials obey Eₖ₊₁ = Eₖ₋₁ − i(2k + 1)·Eₖ/ω.
        let rate = omega.recip();
        let rotated = |z: Complex, by: f64| Complex::new(-by * z.im, by * z.re);
        let (mut below, mut at) = (rotated(end + start, rate), rotated(end - start, rate));
        let mut sum = Complex::ZERO;
        for (k, coefficient) in self.coefficients.iter().enumerate() {
            sum += coefficient * at;
            (below, at) = (at, below - rotated(at, (2 * k + 1) as f64 * rate));
        }
        sum
    }
}

/// The largest of the numbers, or NaN if one is.
fn largest(numbers: &[Complex]) -> f64 {
    let sizes = numbers.iter().map(|z| z.l1_norm());
    sizes.fold(0.0, |a, b| if a >= b || a.is_nan() { a } else { b })
}

/// ∫ sin(u)/u du from `a` to ∞. `phase` is e^(ia), which the caller may have rounded in its own way.
pub(crate) fn sine_integral_beyond(a: f64, phase: Complex) -> f64 {
    if a.abs() < SINE_FAR {
        let part =
            |(node, weight): (&f64, &f64)| weight * turn(0.5 * a * (1.0 + node)).im / (1.0 + node);
        return FRAC_PI_2 - (GAUSS.nodes.iter().zip(&GAUSS.weights).map(part)).sum::<f64>();
    }
    // The continued fraction of e^(ia)·E₁(ia), whose error falls as exp(−√(8·depth·|a|)).
    let term = |k: u32| Complex::new(f64::from(2 * k + 1), a);
    let depth = 6 + (200.0 / a.abs()) as u32;
    let step = |rest: Complex, k: u32| term(k - 1) - f64::from(k * k) * rest.inv();
    let fraction = (1..=depth).rfold(term(depth), step);
    -(phase.conj() * fraction.finv()).im + if a < 0.0 { PI } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integrates_an_exponential_at_any_frequency() {
        let rate = Complex::new(1.5, 4.0);
        let series = Series::new(GAUSS.nodes.map(|u| (rate * u).exp()));
        assert!((series.at_end(-1.0) - (-rate).exp()).norm() < 1e-13);
        for omega in [0.0, -3.0, 11.9, -12.0, 12.0, 31.0, 1e3, -1e9] {
            let ends = [turn(omega), turn(-omega)];
            let found = match omega.abs() < SLOW {
                true => series.slow_integral(omega),
                false => series.fast_integral(omega, ends),
            };
            let truth =
                (rate.exp() * ends[1] - (-rate).exp() * ends[0]) / (rate - Complex::I * omega);
            assert!((found - truth).norm() < 2e-13 * truth.norm(), "{omega}");
        }
    }

    #[test]
    fn the_sine_integral_has_its_tabulated_values() {
        for (a, si) in [
            (1.0, 0.946_083_070_367_183),
            (-100.0, -1.562_225_466_889_056_3),
        ] {
            assert!((FRAC_PI_2 - sine_integral_beyond(a, turn(a)) - si).abs() < 2e-15);
        }
        let [below, above] = [SINE_FAR - 1e-15, SINE_FAR].map(|a| sine_integral_beyond(a, turn(a)));
        assert!((below - above).abs() < 2e-15);
    }
}
