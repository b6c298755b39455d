//! The Lambert W function of an argument given by its logarithm.

/// W(e^x), the solution of w + ln w = x. The arguments here, such as θσ²e^(kσ²), can overflow.
pub(super) fn lambert_w_of_exp(x: f64) -> f64 {
    if x < -40.0 {
        return x.exp();
    }
    // The start is within 32% of w, and Newton's method doubles the correct digits from there.
    let mut w = if x > 2.0 { x - x.ln() } else { x.exp().ln_1p() };
    for _ in 0..8 {
        let step = (x - w - w.ln()) / (1.0 + w);
        w += w * step;
        if step.abs() < 1e-9 {
            break;
        }
    }
    w
}

#[cfg(test)]
mod tests {
    use super::*;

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
}
