//! Correlations of the logarithms, of the values and of the ranks.
//!
//! With ρ between the logarithms, the values have (exp(ρσᵢσⱼ) − 1) / √((exp σᵢ² − 1)(exp σⱼ² − 1)).
//! A constant term, σ = 0, gets the limit of that, so that a conversion can always be undone.
//! The ranks have Spearman's correlation (6/π)·asin(ρ/2), whatever the σ.

use std::f64::consts::FRAC_PI_6;

use crate::base::{Error, Result, Shown, check};
use crate::model::matrix::{ROUNDING, check_symmetric, check_unit_diagonal, refuse_entry};

/// The correlations of the logarithms, as a model's `corr` takes them, from those of the values.
///
/// An entry that two lognormals with these σ cannot reach is refused. The result may still be
/// impossible as a whole: see [`nearest_value_correlation`](super::nearest_value_correlation).
pub fn log_correlation(of_values: &[Vec<f64>], sigma: &[f64]) -> Result<Vec<Vec<f64>>> {
    check_correlation(of_values, Some(sigma))?;
    map_pairs(of_values, &|i, j, entry| {
        let [least, most] = [-1.0, 1.0].map(|rho| to_values(rho, sigma[i], sigma[j]));
        if entry < least - ROUNDING || entry > most + ROUNDING {
            let allowed = format!(
                "from {} to {}, which is all that the values of lognormal terms with these sigma can reach",
                Shown((least * 1e6).ceil() / 1e6),
                Shown((most * 1e6).floor() / 1e6)
            );
            return refuse_entry("matrix", [i, j], entry, &allowed);
        }
        Ok(to_logs(entry, sigma[i], sigma[j]))
    })
}

/// The correlations of the values, from those of the logarithms.
pub fn value_correlation(of_logs: &[Vec<f64>], sigma: &[f64]) -> Result<Vec<Vec<f64>>> {
    check_correlation(of_logs, Some(sigma))?;
    map_pairs(
        of_logs,
        &|i, j, entry| match entry.abs() <= 1.0 + ROUNDING {
            true => Ok(to_values(entry, sigma[i], sigma[j])),
            false => refuse_entry("matrix", [i, j], entry, "from -1 to 1"),
        },
    )
}

/// The correlations of the logarithms, as a model's `corr` takes them, from Spearman's: 2·sin(πr/6).
///
/// The result may be impossible as a whole, even where the ranks' matrix is not: see
/// [`nearest_correlation`](super::nearest_correlation).
pub fn from_spearman(of_ranks: &[Vec<f64>]) -> Result<Vec<Vec<f64>>> {
    map_correlations(of_ranks, |r| 2.0 * (FRAC_PI_6 * r).sin())
}

/// Spearman's correlations, from those of the logarithms.
pub fn to_spearman(of_logs: &[Vec<f64>]) -> Result<Vec<Vec<f64>>> {
    map_correlations(of_logs, |rho| (0.5 * rho).asin() / FRAC_PI_6)
}

/// Converts each correlation by a function that takes ±1 to ±1, which rounding alone would not.
fn map_correlations(rows: &[Vec<f64>], convert: fn(f64) -> f64) -> Result<Vec<Vec<f64>>> {
    check_correlation(rows, None)?;
    map_pairs(rows, &|i, j, entry| match entry.abs() {
        ..1.0 => Ok(convert(entry)),
        size if size <= 1.0 + ROUNDING => Ok(entry.signum()),
        _ => refuse_entry("matrix", [i, j], entry, "from -1 to 1"),
    })
}

/// The standard deviations and the correlations in a covariance matrix.
pub fn split_covariance(covariance: &[Vec<f64>]) -> Result<(Vec<f64>, Vec<Vec<f64>>)> {
    check_symmetric("matrix", covariance)?;
    let root = |i: usize| match covariance[i][i] {
        variance @ 0.0.. => Ok(variance.sqrt()),
        variance => refuse_entry("matrix", [i, i], variance, "a variance, 0 or more"),
    };
    let sd: Vec<f64> = (0..covariance.len()).map(root).collect::<Result<_>>()?;
    let allowed = "0, since one of the two variances is 0";
    let correlation = map_pairs(covariance, &|i, j, entry| match entry / sd[i] / sd[j] {
        ratio if ratio.is_finite() => Ok(ratio),
        _ if entry == 0.0 => Ok(0.0),
        _ => refuse_entry("matrix", [i, j], entry, allowed),
    })?;
    Ok((sd, correlation))
}

/// (eˣ − 1) / x.
fn growth(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { x.exp_m1() / x }
}

pub(super) fn to_values(rho: f64, a: f64, b: f64) -> f64 {
    (rho * growth(rho * a * b) / (growth(a * a) * growth(b * b)).sqrt()).clamp(-1.0, 1.0)
}

/// The inverse of `to_values`; −1 or 1 for an entry out of reach.
pub(super) fn to_logs(entry: f64, a: f64, b: f64) -> f64 {
    let scaled = entry * (growth(a * a) * growth(b * b)).sqrt();
    match (scaled * a * b).max(-1.0) {
        0.0 => scaled.clamp(-1.0, 1.0),
        x => (x.ln_1p() / (a * b)).clamp(-1.0, 1.0),
    }
}

/// The symmetric matrix with a unit diagonal whose other entries are `convert(i, j, entry)`.
pub(super) fn map_pairs(
    rows: &[Vec<f64>],
    convert: &dyn Fn(usize, usize, f64) -> Result<f64>,
) -> Result<Vec<Vec<f64>>> {
    let mut result = vec![vec![1.0; rows.len()]; rows.len()];
    for (i, row) in rows.iter().enumerate() {
        for (j, &entry) in row.iter().enumerate().take(i) {
            result[i][j] = convert(i, j, entry)?;
            result[j][i] = result[i][j];
        }
    }
    Ok(result)
}

/// Checks the form of a correlation matrix, and of the σ that go with it.
pub(super) fn check_correlation(rows: &[Vec<f64>], sigma: Option<&[f64]>) -> Result<()> {
    check_unit_diagonal("matrix", rows)?;
    let Some(sigma) = sigma else { return Ok(()) };
    if sigma.len() != rows.len() {
        let given = format!("a list of length {}", sigma.len());
        let allowed = format!("of length {}, like the matrix", rows.len());
        return Err(Error::invalid("sigma", given, allowed));
    }
    let check = |i: usize| check::within(&format!("sigma[{i}]"), sigma[i], 0.0, 10.0).map(drop);
    (0..sigma.len()).try_for_each(check)
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    fn pair(rho: f64) -> Vec<Vec<f64>> {
        vec![vec![1.0, rho], vec![rho, 1.0]]
    }

    #[test]
    fn opposite_standard_lognormals_have_correlation_minus_one_over_e() {
        let found = value_correlation(&pair(-1.0), &[1.0, 1.0]).unwrap()[0][1];
        assert!((found + (-1f64).exp()).abs() < 1e-15);
        let message = log_correlation(&pair(-0.5), &[1.0, 1.0])
            .unwrap_err()
            .to_string();
        assert!(
            message.starts_with("matrix[1][0] is -0.5, but must be from -0.367879 to 1"),
            "{message}"
        );
    }

    #[test]
    fn converting_twice_changes_nothing() {
        let mut rng = crate::numeric::random::rng(3);
        for case in 0..500 {
            let sigma = [
                if case % 10 == 0 {
                    0.0
                } else {
                    rng.random_range(1e-4..2.5)
                },
                rng.random_range(1e-4..2.5),
            ];
            let rho = if case % 7 == 0 {
                1.0
            } else {
                rng.random_range(-1.0..1.0)
            };
            let back =
                log_correlation(&value_correlation(&pair(rho), &sigma).unwrap(), &sigma).unwrap();
            assert!(
                (back[0][1] - rho).abs() < 1e-12,
                "{rho} at {sigma:?} became {back:?}"
            );
        }
    }

    #[test]
    fn spearman_converts_both_ways() {
        // 2·sin(π/12) in surds.
        let rho = (6f64.sqrt() - 2f64.sqrt()) / 2.0;
        assert!((from_spearman(&pair(0.5)).unwrap()[0][1] - rho).abs() < 1e-15);
        assert!((to_spearman(&pair(-rho)).unwrap()[0][1] + 0.5).abs() < 1e-15);
        assert_eq!(from_spearman(&pair(-1.0)).unwrap(), pair(-1.0));
        assert!(from_spearman(&pair(1.2)).is_err());
    }

    #[test]
    fn a_covariance_splits_into_deviations_and_correlations() {
        let covariance = [vec![4.0, 3.0, 0.0], vec![3.0, 9.0, 0.0], vec![0.0; 3]];
        let (sd, correlation) = split_covariance(&covariance).unwrap();
        assert_eq!(sd, [2.0, 3.0, 0.0]);
        assert_eq!(
            correlation,
            [[1.0, 0.5, 0.0], [0.5, 1.0, 0.0], [0.0, 0.0, 1.0]]
        );
    }
}
