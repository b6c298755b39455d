//! The scale of probability paper, on which a probability p lies at its normal score Φ⁻¹(p).

use std::f64::consts::SQRT_2;

use statrs::function::erf::{erfc, erfc_inv};

/// Infinite at 0 and 1, and NaN for what is no probability.
pub fn score(probability: f64) -> f64 {
    if (0.0..=1.0).contains(&probability) {
        -SQRT_2 * erfc_inv(2.0 * probability)
    } else {
        f64::NAN
    }
}

pub fn probability(score: f64) -> f64 {
    erfc(-score / SQRT_2) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scores_match_the_tables() {
        for (p, z) in [(0.975, 1.959_963_985), (1e-9, -5.997_807_015)] {
            assert!((score(p) - z).abs() < 1e-8);
            assert!((probability(z) / p - 1.0).abs() < 1e-7);
        }
    }
}
