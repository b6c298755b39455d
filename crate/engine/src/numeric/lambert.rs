//! Lambert's function: the solutions w of w·e^w = z.

use super::complex::{Complex, exponentials, ln_1p};
use crate::base::ln_add;

/// Each start below is near enough for Newton's method to need far fewer steps than this.
const MOST_STEPS: usize = 20;

/// The solution nearest to `w`, for the argument z·e^`ln_scale`.
#[inline]
fn solve(z: Complex, ln_scale: f64, mut w: Complex) -> Complex {
    for _ in 0..MOST_STEPS {
        let step = (w - z * exponentials(ln_scale - w).0) / (1.0 + w);
        w -= step;
        if step.l1_norm() <= 1e-9 * w.l1_norm().min(1.0) {
            break;
        }
    }
    w
}

/// The principal solution, for Re z > −1/e. It starts from Winitzki's approximation.
pub(crate) fn lambert_w(z: Complex) -> Complex {
    let ln = ln_1p(z);
    solve(z, 0.0, ln * (1.0 - ln_1p(ln) / (2.0 + ln)))
}

/// The principal solution for z = e^x, which may overflow.
pub(crate) fn lambert_w_of_exp(x: f64) -> f64 {
    let ln = ln_add(0.0, x);
    let start = ln * (1.0 - ln.ln_1p() / (2.0 + ln));
    if x < -40.0 {
        start
    } else {
        solve(Complex::ONE, x, start.into()).re
    }
}

/// The solution below −1 for z = −e^x, where x < −1.
pub(crate) fn lower_lambert_w(x: f64) -> f64 {
    solve(-Complex::ONE, x, (x - (-x).ln() - 0.5).into()).re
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

    #[test]
    fn inverts_w_exp_w() {
        for i in -300..=60 {
            let w = 10f64.powf(f64::from(i) / 10.0);
            let x = w + w.ln();
            let found = lambert_w_of_exp(x);
            assert!((found / w - 1.0).abs() < 2e-14, "{w}: {found}");
        }
        assert_eq!(lambert_w_of_exp(f64::NEG_INFINITY), 0.0);
    }

    #[test]
    fn the_lower_branch_inverts_w_exp_w() {
        for i in 0..=600 {
            let w = 1.4 * 1.01f64.powi(i);
            let found = lower_lambert_w(w.ln() - w);
            assert!((found / -w - 1.0).abs() < 2e-14, "{w}: {found}");
        }
    }
}
