//! Integrating over normal variables by the trapezoid rule, for all the z of a panel at once.
//!
//! On the real line exp(it·e^(σZ)) oscillates without end. Each variable's grid is therefore moved
//! off the real axis, to the side where its term's factor dies out. The rule's error is then the
//! integrand's Fourier transform at 2π over the step, which [`Integrand::frequency`] bounds.

use std::array::from_fn;
use std::f64::consts::{PI, TAU};

use super::Batch;
use crate::base::largest;
use crate::numeric::complex::{Complex, exponentials, ln_1p, turn};
use crate::numeric::filon::NODES;
use crate::numeric::kernels::exp_and_m1;
use crate::numeric::special::LN_SQRT_2PI;

/// Grids are chosen for an error of e^−this.
pub(super) const DEPTH: f64 = 35.0;
/// The usual shift, in standard deviations. It magnifies rounding by e^(shift²/2).
pub(super) const SHIFT: f64 = 1.6;
/// Milliseconds for a term's factor at a grid point, and for one weight times a row.
pub(super) const POINT_COST: f64 = 4.5e-4;
pub(super) const WEIGHT_COST: f64 = 2.5e-5;

/// Half the range of a normal variable.
pub(super) fn range(depth: f64) -> f64 {
    (2.0 * depth + SHIFT * SHIFT).sqrt()
}

/// What decides the step for one variable.
pub(super) struct Integrand {
    /// The inverse variance of the variable's own normal density.
    pub precision: f64,
    /// What the terms that oppose the shift add to that.
    pub opposed: f64,
    /// The size of the shift, and the part of it that is not inherited, in the density's deviations.
    pub shift: f64,
    pub own_shift: f64,
    /// The terms' factors oscillate at `rate`·e^(σZ).
    pub rate: f64,
    pub sigma: f64,
}

impl Integrand {
    /// The frequency from which the Fourier transform is below e^−`depth`.
    pub fn frequency(&self, depth: f64) -> f64 {
        let spread = (self.precision + self.opposed).sqrt();
        let own = self.own_shift.hypot(self.shift * self.opposed.sqrt());
        // Moving the path by d gains e^(−ωd) and costs the growth of the normal densities.
        let by_moving = |room: f64, own: f64, depth: f64| {
            let d = ((2.0 * depth + own * own).sqrt() / spread).min(room);
            (depth + 0.5 * (d * spread + own).powi(2)) / d
        };
        // Towards the real axis, the oscillation may be too slow to matter where Z is likely.
        let inwards = (0..=(2.0 * depth).sqrt() as i32).map(|z| {
            let (z, left) = (f64::from(z), depth - 0.5 * f64::from(z * z));
            let rate = self.rate * (self.sigma * (z + 1.0)).exp();
            let moved = by_moving(self.shift, -own.copysign(self.own_shift), left);
            moved.min(rate + spread * ((2.0 * left).sqrt() + (-self.own_shift).max(0.0)))
        });
        largest(inwards).max(by_moving(PI / self.sigma - self.shift, own, depth))
    }
}

/// The points `first` + j·`step` + i·`shift`.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    first: f64,
    pub step: f64,
    pub len: usize,
    pub shift: f64,
}

impl Grid {
    /// The single point 0.
    pub const ORIGIN: Self = Self {
        first: 0.0,
        step: 1.0,
        len: 1,
        shift: 0.0,
    };

    /// The points are exact in binary. Their offset is taken from the digits of `seed`. Grids with
    /// different seeds err differently, so their errors neither build up nor hide each other.
    pub fn new([from, to]: [f64; 2], frequency: f64, shift: f64, seed: f64) -> Self {
        let step = f64::from_bits((TAU / frequency).to_bits() & (u64::MAX << 44));
        let offset = f64::from((seed.to_bits() >> 32) as u8) / 256.0;
        let first = ((from / step - offset).ceil() + offset) * step;
        Self {
            first,
            step,
            len: ((to - first) / step + 1.0).min(1e9) as usize,
            shift,
        }
    }

    #[inline(always)]
    pub fn at(&self, j: usize) -> f64 {
        self.first + f64::from(j as i32) * self.step
    }

    pub fn points(&self) -> impl Iterator<Item = Complex> + Clone {
        (0..self.len).map(|j| Complex::new(self.at(j), self.shift))
    }
}

/// A complex number for each z of a panel: the real parts, then the imaginary ones.
#[derive(Clone, Copy)]
pub(super) struct Row([f64; 2 * NODES]);

impl Row {
    #[inline(always)]
    pub fn from_fn(mut entry: impl FnMut(usize) -> Complex) -> Self {
        let mut row = [0.0; 2 * NODES];
        for j in 0..NODES {
            let Complex { re, im } = entry(j);
            (row[j], row[NODES + j]) = (re, im);
        }
        Self(row)
    }

    pub fn all(value: f64) -> Self {
        Self::from_fn(|_| value.into())
    }

    #[inline(always)]
    pub fn get(&self, j: usize) -> Complex {
        Complex::new(self.0[j], self.0[NODES + j])
    }

    pub fn scaled(&self, factor: Complex) -> Self {
        Self::from_fn(|j| self.get(j) * factor)
    }

    /// (`base` + this)·(`other_base` + `other`), less the product of the bases. Near t = 0 every
    /// factor is held as its difference from a base of 1, which keeps that difference accurate.
    pub fn times(&self, base: f64, other: &Self, other_base: f64) -> Self {
        Self::from_fn(|j| self.get(j) * (other.get(j) + other_base) + base * other.get(j))
    }

    /// exp(it·`amount`) − `base` for each t, of which the last is the largest. `base` is 0 or 1.
    /// With `less_slope`, it·`amount` is taken off too.
    pub fn factor(t: &[f64; NODES], amount: Complex, base: f64, less_slope: bool) -> Self {
        /// Up to this exponent, Taylor's series of this degree reaches the last bit.
        const SMALL: f64 = 0.1;
        const DEGREE: usize = 10;
        let rate = Complex::I * amount;
        // In a long chain most exponents are so small that Taylor's series is quicker.
        if rate.norm_sqr() * t[NODES - 1].powi(2) < SMALL * SMALL {
            let mut power = Complex::ONE;
            let series: [Complex; DEGREE] = from_fn(|k| {
                power *= rate * t[NODES - 1] * (1.0 / (k + 1) as f64);
                power * f64::from(k > 0 || !less_slope)
            });
            let scale = t[NODES - 1].recip();
            Self::from_fn(|j| {
                let step = |sum: Complex, term: &Complex| (sum + term) * (t[j] * scale);
                series.iter().rfold(Complex::ZERO, step) + (1.0 - base)
            })
        } else if base == 0.0 {
            Self::from_fn(|j| exponentials(rate * t[j]).0)
        } else {
            let slope = rate * f64::from(less_slope);
            Self::from_fn(|j| exponentials(rate * t[j]).1 - slope * t[j])
        }
    }

    /// Σ weight·row.
    pub fn combine(weights: &[f64], rows: &[Self]) -> Self {
        /// As many sums as fit in the registers.
        const LANES: usize = 16;
        let mut result = [0.0; 2 * NODES];
        for (part, sums) in result.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            let mut held = [0.0; LANES];
            for (weight, row) in weights.iter().zip(rows) {
                let entries = &row.0.as_chunks::<LANES>().0[part];
                for lane in 0..LANES {
                    held[lane] += weight * entries[lane];
                }
            }
            *sums = held;
        }
        Self(result)
    }

    /// ln(`base` + this), where `base` is 0 or 1.
    pub fn ln(&self, base: f64) -> Batch {
        let ln = if base == 0.0 { Complex::ln } else { ln_1p };
        from_fn(|j| ln(self.get(j)))
    }
}

/// The step from one standard normal variable P to another, Z = r·P + q·ε.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub r: f64,
    pub q: f64,
    /// How far ε is followed.
    pub range: f64,
}

impl Link {
    /// E [f(Z) | P] on P's grid, from f on Z's.
    pub fn expect(&self, parent: &Grid, child: &Grid, rows: Vec<Row>) -> Vec<Row> {
        self.smooth((child, 1.0), (parent, -self.r), child.step, rows)
    }

    /// The transpose: the weights of Z's grid, from those of P's.
    pub fn spread(&self, parent: &Grid, child: &Grid, rows: Vec<Row>) -> Vec<Row> {
        self.smooth((parent, -self.r), (child, 1.0), child.step, rows)
    }

    /// The milliseconds that either takes, with Z's factors.
    pub fn cost(&self, parent: &Grid, child: &Grid) -> f64 {
        let band = (2.0 * self.range * self.q / child.step).min(child.len as f64);
        child.len as f64 * POINT_COST + parent.len as f64 * band * WEIGHT_COST
    }

    /// Sums over u with the weights `step`·φ((a·u + b·v)/q)/q, for each v. The shifts make those
    /// complex, but only by a factor in u and a factor in v.
    fn smooth(
        &self,
        (from, a): (&Grid, f64),
        (to, b): (&Grid, f64),
        step: f64,
        mut rows: Vec<Row>,
    ) -> Vec<Row> {
        let shift = (a * from.shift + b * to.shift) / self.q;
        let scale = step / self.q * (0.5 * shift * shift - LN_SQRT_2PI).exp();
        let (rate, decay) = (-shift / self.q, -0.5 / (self.q * self.q));
        let places: Vec<f64> = from.points().map(|u| a * u.re).collect();
        let turns: Vec<Complex> = places.iter().map(|place| turn(rate * place)).collect();
        for (row, turn) in rows.iter_mut().zip(&turns) {
            *row = row.scaled(*turn);
        }
        let mut weights = vec![0.0; rows.len()];
        let sum_at = |v: Complex| {
            let [one, other] = [-self.range, self.range]
                .map(|e| ((e * self.q - b * v.re) / a - from.first) / from.step);
            let end = ((one.max(other) + 1.0) as usize).min(rows.len());
            let start = (one.min(other).ceil() as usize).min(end);
            for (weight, place) in weights.iter_mut().zip(&places[start..end]) {
                let gap = place + b * v.re;
                *weight = exp_and_m1(decay * gap * gap).0;
            }
            // Weights that add up to 1 but for rounding are made to, so that the rounding of their
            // common factor does not build up along a chain.
            let turned = weights.iter().zip(&turns[start..end]);
            let total: Complex = turned.map(|(weight, turn)| weight * turn).sum();
            let factor = scale * turn(rate * (b * v.re));
            let is_whole = (factor * total - 1.0).l1_norm() < 1e-14;
            let factor = if is_whole { total.inv() } else { factor };
            Row::combine(&weights, &rows[start..end]).scaled(factor)
        };
        to.points().map(sum_at).collect()
    }
}
