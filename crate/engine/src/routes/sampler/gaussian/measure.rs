//! The normal measure of a stretch of a line or a ray, with a table for the commonest case.

use std::sync::LazyLock;

use crate::numeric::radial;
use crate::numeric::special::{ln_norm_cdf, ln_phi};

/// The table covers these normal scores, with this many cells to a unit. It is then right to 4e-11.
const TABULATED: [f64; 2] = [-16.0, 6.0];
const CELLS_PER_UNIT: f64 = 64.0;

/// For each cell, Hermite's cubic for ln Φ in the share of the cell that is past its start.
static CUBICS: LazyLock<Vec<[f64; 4]>> = LazyLock::new(|| {
    let with_slope = |index: usize| {
        let score = TABULATED[0] + index as f64 / CELLS_PER_UNIT;
        let ln = ln_norm_cdf(score);
        (ln, (ln_phi(score) - ln).exp() / CELLS_PER_UNIT)
    };
    let cubic = |cell: usize| {
        let ((start, first), (end, last)) = (with_slope(cell), with_slope(cell + 1));
        let rise = end - start;
        let square = 3.0 * rise - 2.0 * first - last;
        [start, first, square, first + last - 2.0 * rise]
    };
    let cells = (TABULATED[1] - TABULATED[0]) * CELLS_PER_UNIT;
    (0..=cells as usize).map(cubic).collect()
});

/// As [`radial::ln_measure`]. Most stretches are half of a line, whose measure is one value of Φ.
pub(super) fn ln_measure(power: f64, nearest: f64, from: f64, to: f64) -> f64 {
    let score = match (from, to) {
        (f64::NEG_INFINITY, _) => to - nearest,
        (_, f64::INFINITY) => nearest - from,
        _ => f64::NAN,
    };
    if power != 0.0 || !(TABULATED[0]..TABULATED[1]).contains(&score) {
        return radial::ln_measure(power, nearest, from, to);
    }
    let place = (score - TABULATED[0]) * CELLS_PER_UNIT;
    let cell = place as u32;
    let ([a, b, c, d], past) = (CUBICS[cell as usize], place - f64::from(cell));
    a + past * (b + past * (c + past * d))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_accurate_to_its_ends() {
        for step in -17_000..7_000 {
            let score = 1e-3 * f64::from(step);
            let below = ln_measure(0.0, 0.0, f64::NEG_INFINITY, score);
            let above = ln_measure(0.0, 2.0, 2.0 - score, f64::INFINITY);
            for found in [below, above] {
                assert!((found - ln_norm_cdf(score)).abs() < 4e-11, "{score}");
            }
        }
    }
}
