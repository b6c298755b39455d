//! One-dimensional integration.

mod adaptive;
mod hermite;
mod kronrod;
mod measure;

pub(crate) use adaptive::{BATCH, finer_error, ln_batch_integral, ln_integral};
pub(crate) use hermite::gauss_hermite;

pub(crate) use measure::gauss_rules;

/// The nodes, ascending, and weights of the Gauss–Legendre rule on (−1, 1).
pub(crate) fn gauss_legendre(order: usize) -> Vec<(f64, f64)> {
    let n = order as f64;
    let legendre = |x: f64| {
        let (below, top) = (1..order).fold((1.0, x), |(below, top), k| {
            let k = k as f64;
            (top, ((2.0 * k + 1.0) * x * top - k * below) / (k + 1.0))
        });
        (top, n * (x * top - below) / (x * x - 1.0))
    };
    (0..order)
        .map(|i| {
            let mut x = -(std::f64::consts::PI * (i as f64 + 0.75) / (n + 0.5)).cos();
            for _ in 0..5 {
                let (value, slope) = legendre(x);
                x -= value / slope;
            }
            (x, 2.0 / ((1.0 - x * x) * legendre(x).1.powi(2)))
        })
        .collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn gauss_legendre_is_exact_to_its_degree() {
        let sum: f64 = super::gauss_legendre(16)
            .iter()
            .map(|(x, w)| w * x.powi(30))
            .sum();
        assert!((sum * 15.5 - 1.0).abs() < 1e-14);
    }
}
