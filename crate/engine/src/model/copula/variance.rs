//! The variance of a sum under a copula.
//!
//! Every pair of terms has the same copula, so one rule for a pair serves them all: the trapezoid
//! rule in the first term's score and the second's ln y, where the integrand is smooth at any θ.

use nalgebra::DVector;

use super::Generator;
use crate::base::ln_add;
use crate::model::Term;
use crate::numeric::special::ln_phi;

/// How many standard deviations the rule reaches past the integrand's bulk.
const REACH: f64 = 8.5;
/// With these steps the covariances have about 11 digits.
const SCORE_STEP: f64 = 0.125;
const LN_Y_STEP: f64 = 0.3;
/// Nodes in ln y are kept or dropped in blocks of this many.
const BLOCK: usize = 16;

/// A score of the first term, and its nodes: the second's place on the grid of ln y, and the weight.
type Row = (f64, Vec<(usize, f64)>);

pub(super) fn of_sum(generator: &Generator, kinds: &[Term]) -> f64 {
    let (scores, rows) = pair_rule(generator, kinds[kinds.len() - 1].sigma);
    // The narrower terms' deviations from their means, added up, at each of the second's scores.
    let mut narrower = DVector::zeros(scores.len());
    let mut total = 0.0;
    for group in kinds.chunk_by(|a, b| a.sigma == b.sigma) {
        let sigma = group[0].sigma;
        let deviation = |x: f64| (sigma * (x - 0.5 * sigma)).exp_m1();
        let own = scores.map(deviation);
        // The mean of the first term's deviation times a function of the second's score.
        let product = |second: &DVector<f64>| -> f64 {
            let inner = |row: &Row| row.1.iter().map(|&(j, w)| w * second[j]).sum::<f64>();
            rows.iter().map(|row| deviation(row.0) * inner(row)).sum()
        };
        let (mut means, mut squares, mut pairs) = (0.0, 0.0, 0.0);
        for kind in group {
            let (count, mean) = (kind.copies as f64, kind.mean());
            pairs += count * mean * (2.0 * means + (count - 1.0) * mean);
            squares += count * mean * mean;
            means += count * mean;
        }
        total += squares * (sigma * sigma).exp_m1()
            + product(&(&own * pairs + &narrower * (2.0 * means)));
        narrower += own * means;
    }
    total
}

/// The second term's scores, and the rows of the rule.
fn pair_rule(generator: &Generator, widest: f64) -> (DVector<f64>, Vec<Row>) {
    let top = 2.0 * widest + REACH;
    // Negative dependence pins y₁ + y₂ near |θ| to within 1, and so ln y to within 1/|θ|.
    let sharpness = 1.0 - generator.theta.min(0.0) / 4.0;
    let step = LN_Y_STEP / (sharpness + 0.1 * widest);
    let lowest = generator.ln_inverse(top);
    let count = ((generator.ln_inverse(-REACH) - lowest) / step) as usize + 1;
    let ln_y = |j: usize| lowest + step * j as f64;
    let scores = DVector::from_fn(count + BLOCK, |j, _| generator.score(ln_y(j)));
    let (slope, curvature) = (generator.derivative(1), generator.derivative(2));
    let row = |i: usize| {
        let score = SCORE_STEP * i as f64 - REACH;
        let own = generator.ln_inverse(score);
        let ln_slope = slope.ln_scaled(own);
        // The density of the second ln y, given the first.
        let ln_given = |j: usize| {
            let both = ln_add(own, ln_y(j));
            curvature.ln_scaled(both) - ln_slope + own + ln_y(j) - 2.0 * both
        };
        let matters = |j: usize| ln_given(j) + widest * (scores[j] - score).max(0.0) > -50.0;
        let ln_row = ln_phi(score) + (SCORE_STEP * step).ln();
        let starts = (0..count).step_by(BLOCK);
        let kept = starts.filter(|&j| matters(j) || matters(j + BLOCK));
        let node = |j: usize| (j, (ln_row + ln_given(j)).exp());
        (score, kept.flat_map(|j| j..j + BLOCK).map(node).collect())
    };
    let rows = Vec::from_iter((0..=((top + REACH) / SCORE_STEP) as usize).map(row));
    (scores, rows)
}
