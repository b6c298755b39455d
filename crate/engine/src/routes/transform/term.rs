//! The transform of one lognormal term, ψ(z) = E exp(z·e^X) with X ~ N(0, σ²), to a relative accuracy.
//!
//! The integrand's saddlepoint is X = −w, where w·e^w = −zσ². With X = d − w,
//!
//! ψ(z) = exp(−(w² + 2w)/(2σ²)) · E exp(−(w/σ²)·(e^d − 1 − d)),
//!
//! and d follows a path through 0 that bends towards where w·e^d is positive. That also continues
//! ψ to Re z > 0, where it has a cut along the real axis.

use std::array::from_fn;
use std::f64::consts::{E, PI};

use super::Batch;
use crate::base::largest;
use crate::model::Term;
use crate::numeric::complex::{Complex, exponentials, ln_1p};
use crate::numeric::filon::NODES;
use crate::numeric::kernels::{exp_and_m1, ln_given_m1};
use crate::numeric::lambert::{lambert_w, lower_lambert_w};
use crate::numeric::special::LN_SQRT_2PI;

/// Re z·σ² may be up to this. At 1/e a second saddlepoint merges with the first.
pub(super) const FARTHEST_RIGHT: f64 = 0.9 / E;
/// The path has made most of its turn at this distance. A sharper one would undo the normal's decay.
const BEND_LENGTH: f64 = 5.0;
/// The share of an integral at which its path ends.
const NEGLIGIBLE: f64 = 1e-17;
/// The trapezoid rule's step that resolves a normal density, in its standard deviations.
const NORMAL_STEP: f64 = 0.5;
/// The step that resolves the fall of exp(−e^d).
const CUTOFF_STEP: f64 = 0.17;
/// Nodes are taken this many at a time, for SIMD.
const BLOCK: usize = 12;
/// More than the widest σ needs on one side.
const MOST_BLOCKS: usize = 400;

/// The most values of z that share a path. They must be close together.
const GROUP: usize = 8;

/// ln E exp(z·term) for one occurrence of a term, with its sign.
pub(super) fn ln_term(term: &Term, z: Complex) -> Complex {
    ln_group(term, [z], false)[0]
}

/// The same at the nodes of a panel. With `is_biased` it is that of the size-biased term.
pub(super) fn ln_batch(term: &Term, z: &Batch, is_biased: bool) -> Batch {
    let groups = z.as_chunks::<GROUP>().0;
    let found: [_; NODES / GROUP] = from_fn(|j| ln_group(term, groups[j], is_biased));
    from_fn(|j| found[j / GROUP][j % GROUP])
}

fn ln_group<const N: usize>(term: &Term, z: [Complex; N], is_biased: bool) -> [Complex; N] {
    let median = term.median();
    let scaled = z.map(|z| Complex::new(z.re * median, (z.im * median).abs()));
    let all = ln_transforms(scaled, term.sigma, is_biased);
    from_fn(|j| Complex::new(all[j].re, all[j].im * z[j].im.signum() * term.sign))
}

/// ln ψ at each z, which has Im z ≥ 0.
fn ln_transforms<const N: usize>(z: [Complex; N], sigma: f64, is_biased: bool) -> [Complex; N] {
    let variance = sigma * sigma;
    let w = z.map(|z| lambert_w(-z * variance));
    let heights = w.map(|w| w / variance);
    let power = f64::from(is_biased);
    let at_saddle: [Complex; N] = from_fn(|j| -heights[j] * (0.5 * w[j] + 1.0) - power * w[j]);
    if (0..N).all(|j| z[j].re == 0.0 && at_saddle[j].re < -1e3) {
        return at_saddle;
    }

    let bend = w[N / 2].arg().abs();
    let slope = bend / BEND_LENGTH;
    let steepest = largest(w.map(|w| (1.0 + w).norm_sqr())).max(1.0).sqrt();
    let sharpness = steepest * (1.0 + slope * slope);
    let step = (sharpness / (NORMAL_STEP * sigma).powi(2) + CUTOFF_STEP.powi(-2)).powf(-0.5);
    // Unless ψ is far from 1, it is the integrand less the normal density that is summed.
    let is_less_one = !is_biased && (heights.iter()).any(|h| h.l1_norm() * sigma.min(1.0) < 1.0);
    let (mut sums, mut peaks) = ([Complex::ZERO; N], [0.0f64; N]);
    // The sum goes outwards on either side, until the integrand has died out for every z.
    for (direction, first) in [(1.0, 0.0), (-1.0, 1.0)] {
        for block in 0..MOST_BLOCKS {
            let [mut weight_re, mut weight_im, mut shape_re, mut shape_im] = [[0.0; BLOCK]; 4];
            for j in 0..BLOCK {
                let p = (first + f64::from((block * BLOCK + j) as i32)) * step * direction;
                let scale = 1.0 / (BEND_LENGTH * BEND_LENGTH + p * p).sqrt();
                let d = Complex::new(p, bend * p * scale);
                let tangent = Complex::new(1.0, bend * scale * (BEND_LENGTH * scale).powi(2));
                let centred = d - power * variance;
                let weight = tangent * exponentials(centred * centred * (-0.5 / variance)).0;
                let shape = d - exponentials(d).1;
                (weight_re[j], weight_im[j]) = (weight.re, weight.im);
                (shape_re[j], shape_im[j]) = (shape.re, shape.im);
            }
            let mut goes_on = false;
            for ((sum, peak), height) in sums.iter_mut().zip(&mut peaks).zip(&heights) {
                let [mut re, mut im] = [[0.0; BLOCK]; 2];
                for j in 0..BLOCK {
                    let (whole, less_one) =
                        exponentials(height * Complex::new(shape_re[j], shape_im[j]));
                    let factor = if is_less_one { less_one } else { whole };
                    let part = Complex::new(weight_re[j], weight_im[j]) * factor;
                    (re[j], im[j]) = (part.re, part.im);
                }
                let part =
                    (0..BLOCK).fold(Complex::ZERO, |part, j| part + Complex::new(re[j], im[j]));
                (*sum, *peak) = (*sum + part, peak.max(part.l1_norm()));
                goes_on |= re[BLOCK - 1].abs() + im[BLOCK - 1].abs() > NEGLIGIBLE * *peak;
            }
            if !goes_on {
                break;
            }
        }
    }
    let scale = step / sigma * (-LN_SQRT_2PI).exp();
    from_fn(|j| {
        let sum = sums[j] * scale;
        let mut ln = at_saddle[j] + if is_less_one { ln_1p(sum) } else { sum.ln() };
        if z[j].im == 0.0 {
            let sine = (ln_jump(z[j].re, sigma, power) - ln.re).exp();
            ln.im = if sine < 0.1 { sine.asin() } else { ln.im };
        }
        ln
    })
}

/// ln Im ψ(u + i0), which is far below |ψ| and governs the right tail.
///
/// It is half the integral along the parabola e^X = e^a·(1 + ip)², where a > 1 is the second
/// saddlepoint: a = uσ²·e^a.
fn ln_jump(u: f64, sigma: f64, power: f64) -> f64 {
    if u <= 0.0 {
        return f64::NEG_INFINITY;
    }
    let variance = sigma * sigma;
    let a = -lower_lambert_w((u * variance).ln());
    let height = u * a.exp();
    let centred = a - power * variance;
    let top = height - 0.5 * centred * centred / variance;
    if top < -2e3 {
        return f64::NEG_INFINITY;
    }
    // With p = sinh q, the integrand is analytic for |Im q| < π/4, and its peak is about σ/(2√a) wide.
    let step = (0.22 * sigma / a.sqrt()).min(PI / 36.0);
    let mut sum = 1.0;
    for j in 1.. {
        let (exp, less_one) = exp_and_m1(f64::from(j) * step);
        let p = 0.5 * (less_one + less_one / exp);
        let (root, square) = (Complex::new(1.0, p), 1.0 + p * p);
        // This is 2·ln(1 + ip).
        let d = Complex::new(ln_given_m1(square, p * p), 2.0 * p.atan());
        let change = height * (root * root - 1.0) - d * (centred + 0.5 * d) / variance;
        let part = exponentials(change).0 * root.conj() / square.sqrt();
        sum += 2.0 * part.re;
        if part.l1_norm() < NEGLIGIBLE || part.is_nan() {
            break;
        }
    }
    top + (sum.max(0.0) * step / sigma).ln() - LN_SQRT_2PI
}
