//! Complex functions that keep their accuracy near 0. The exponentials compile to SIMD.

pub(crate) use num_complex::Complex64 as Complex;

use super::kernels::{exp_and_m1, sin_and_versine};

/// e^z and e^z − 1, with Re z held within ±708.
#[inline(always)]
pub(crate) fn exponentials(z: Complex) -> (Complex, Complex) {
    let (size, less_one) = exp_and_m1(z.re);
    let (sin, versine) = sin_and_versine(z.im);
    let (loss, im) = (size * versine, size * sin);
    (
        Complex::new(size - loss, im),
        Complex::new(less_one - loss, im),
    )
}

/// e^(iθ).
#[inline(always)]
pub(crate) fn turn(angle: f64) -> Complex {
    let (sin, versine) = sin_and_versine(angle);
    Complex::new(1.0 - versine, sin)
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

/// The principal solution of w·e^w = z, for Re z > −1/e.
pub(crate) fn lambert_w(z: Complex) -> Complex {
    // Winitzki's approximation starts Newton's method.
    let ln = ln_1p(z);
    let mut w = ln * (1.0 - ln_1p(ln) / (2.0 + ln));
    for _ in 0..20 {
        let step = (w - z * exponentials(-w).0) / (1.0 + w);
        w -= step;
        if step.l1_norm() <= 1e-9 * w.l1_norm().min(1.0) {
            break;
        }
    }
    w
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lambert_w_solves_its_equation() {
        for re in [-0.35, -1e-9, 0.0, 1e-30, 0.7, 40.0, 1e100] {
            for im in [0.0, 1e-20, -0.1, 1.5, -300.0, 1e120] {
                let z = Complex::new(re, im);
                let w = lambert_w(z);
                assert!((w * w.exp() - z).norm() <= 1e-13 * z.norm(), "{z}");
                assert!(w.re > -1.0 && w.im.abs() < 2.0, "{z}");
            }
        }
    }
}
