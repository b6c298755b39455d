//! Sampling a law on the line by inversion, with its log density taken as piecewise linear.

/// The table reaches to where the density is this far below its peak, in the logarithm.
const DEPTH: f64 = 26.0;
const MOST_KNOTS: usize = 4000;

#[derive(Clone, Debug, Default)]
pub(super) struct InverseCdf {
    /// Ascending places, each with the normalised log density there.
    knots: Vec<(f64, f64)>,
    /// The mass below each knot.
    masses: Vec<f64>,
}

impl InverseCdf {
    /// Tabulates `ln_density` to within `accuracy`, outward from `start`, and through any dip that
    /// is less than `valley` deep.
    pub fn new(ln_density: &dyn Fn(f64) -> f64, start: f64, accuracy: f64, valley: f64) -> Self {
        let mut knots = vec![(start, ln_density(start))];
        let mut peak = knots[0].1;
        for sign in [-1.0, 1.0] {
            let (mut step, mut last) = (0.01 * sign, knots[knots.len() - 1]);
            for _ in 0..MOST_KNOTS {
                let next = (last.0 + step, ln_density(last.0 + step));
                let miss = (ln_density(last.0 + 0.5 * step) - 0.5 * (last.1 + next.1)).abs();
                if miss < accuracy || (last.1 < peak - 10.0 && miss < 100.0 * accuracy) {
                    knots.push(next);
                    peak = peak.max(next.1);
                    if next.1 < (peak - DEPTH - valley).min(last.1) {
                        break;
                    }
                    (step, last) = (step * if miss < 0.5 * accuracy { 1.3 } else { 1.0 }, next);
                } else {
                    step *= 0.7;
                }
            }
            if sign < 0.0 {
                knots.reverse();
            }
        }
        let mut masses = vec![0.0];
        for pair in knots.windows(2) {
            let (high, fall) = (
                pair[0].1.max(pair[1].1),
                (pair[1].1 - pair[0].1).abs().max(1e-300),
            );
            masses.push(
                masses[masses.len() - 1]
                    - (high - peak).exp() * (pair[1].0 - pair[0].0) * (-fall).exp_m1() / fall,
            );
        }
        let total = masses[masses.len() - 1];
        masses.iter_mut().for_each(|mass| *mass /= total);
        knots
            .iter_mut()
            .for_each(|knot| knot.1 -= peak + total.ln());
        Self { knots, masses }
    }

    /// The place with the mass `u` below it.
    pub fn quantile(&self, u: f64) -> f64 {
        let index = self
            .masses
            .partition_point(|mass| *mass < u)
            .clamp(1, self.masses.len() - 1);
        let (from, to) = (self.knots[index - 1], self.knots[index]);
        let share = (u - self.masses[index - 1]) / (self.masses[index] - self.masses[index - 1]);
        let rise = to.1 - from.1;
        let part = if rise.abs() < 1e-9 {
            share
        } else {
            (share * rise.exp_m1()).ln_1p() / rise
        };
        from.0 + part * (to.0 - from.0)
    }

    /// The log density of what [`Self::quantile`] draws.
    pub fn ln_density(&self, x: f64) -> f64 {
        let index = self.knots.partition_point(|knot| knot.0 < x);
        if index == 0 || index == self.knots.len() {
            return f64::NEG_INFINITY;
        }
        let (from, to) = (self.knots[index - 1], self.knots[index]);
        from.1 + (to.1 - from.1) * (x - from.0) / (to.0 - from.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::special::{ln_phi, norm_quantile};

    #[test]
    fn inverts_a_normal_law_from_a_start_in_its_tail() {
        let table = InverseCdf::new(&|x| 7.0 - 0.5 * x * x, 9.0, 2e-5, 0.0);
        for u in [1e-4, 0.3, 0.5, 0.99] {
            let x = norm_quantile(u);
            assert!((table.quantile(u) - x).abs() < 1e-5, "{u}");
            assert!((table.ln_density(x) - ln_phi(x)).abs() < 3e-5, "{u}");
        }
    }
}
