//! Complex functions that keep their accuracy near 0. The exponentials compile to SIMD.

pub(crate) use num_complex::Complex64 as Complex;

use super::kernels::{exp_and_m1, sin_and_versine};

/// e^z and e^z − 1, with Re z held within ±708.
#[inline(always)]
pub(crate) fn exponentials(z: Complex) -> (Complex, Complex) {
    let (size, less_one) = exp_and_m1(z.re);
    let (sin, versine) = sin_and_versine(z.im);
    let (loss, im) = (size * versine, size * sin);
    let with_real_part = |re: f64| Complex::new(re - loss, im);
    (with_real_part(size), with_real_part(less_one))
}

/// e^(iθ). Opposite angles give conjugates, also where they are too large to have a phase left.
#[inline(always)]
pub(crate) fn turn(angle: f64) -> Complex {
    let (sin, versine) = sin_and_versine(angle.abs());
    Complex::new(1.0 - versine, sin * 1f64.copysign(angle))
}

/// ln(1 + z).
pub(crate) fn ln_1p(z: Complex) -> Complex {
    if z.l1_norm() < 0.5 {
        let growth = 2.0 * z.re + z.norm_sqr();
        Complex::new(0.5 * growth.ln_1p(), z.im.atan2(1.0 + z.re))
    } else {
        (1.0 + z).ln()
    }
}
