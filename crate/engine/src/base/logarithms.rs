//! Adding and subtracting numbers that are held as their logarithms.

/// ln(e^a + e^b).
pub(crate) fn ln_add(a: f64, b: f64) -> f64 {
    let (low, high) = if a < b { (a, b) } else { (b, a) };
    if low == f64::NEG_INFINITY {
        high
    } else {
        high + (low - high).exp().ln_1p()
    }
}

/// ln(e^a − e^b), or −∞ if that is not positive.
pub(crate) fn ln_sub(a: f64, b: f64) -> f64 {
    if a > b {
        a + (-(b - a).exp_m1()).ln()
    } else {
        f64::NEG_INFINITY
    }
}

/// ln Σ e^v over the values.
pub(crate) fn ln_sum(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let top = values.clone().fold(f64::NEG_INFINITY, f64::max);
    if !top.is_finite() {
        return top;
    }
    top + values.map(|v| (v - top).exp()).sum::<f64>().ln()
}
