//! The shares in which a sampler uses its several kinds of line.
//!
//! Kind 0 moves all terms together, and reaches every point. Each other kind drives one term, or
//! one group of terms, into the right tail.

/// Neither kind 0 nor the others together are ever given less, so that no region goes unseen.
const LEAST_SHARE: f64 = 0.06;
/// A kind's own trials outweigh its group's average once it has had this many.
const PRIOR_TRIALS: f64 = 12.0;

#[derive(Clone, Debug)]
pub(crate) struct Mixture {
    pub shares: Vec<f64>,
    cumulative: Vec<f64>,
}

impl Mixture {
    /// Half for kind 0, and half for the others, in proportion to `weights`.
    pub fn new(weights: &[f64]) -> Self {
        Self::split(if weights.is_empty() { 1.0 } else { 0.5 }, weights)
    }

    fn split(first: f64, weights: &[f64]) -> Self {
        let scale = (1.0 - first) / weights.iter().sum::<f64>();
        Self::of(
            std::iter::once(first)
                .chain(weights.iter().map(|w| w * scale))
                .collect(),
        )
    }

    /// Shares in proportion to these.
    pub fn of(mut shares: Vec<f64>) -> Self {
        let total: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= total);
        let running = shares.iter().scan(0.0, |sum, share| {
            *sum += share;
            Some(*sum)
        });
        Self {
            cumulative: running.collect(),
            shares,
        }
    }

    /// The kind that a uniform number picks.
    pub fn pick(&self, u: f64) -> usize {
        self.cumulative
            .partition_point(|sum| *sum < u)
            .min(self.shares.len() - 1)
    }

    /// Moves shares to the kinds whose lines weigh most, which lowers the variance. Each trial is
    /// the uniform number that picked its kind, and its weight.
    pub fn learn(&mut self, trials: impl Iterator<Item = (f64, f64)>) {
        let mut seen = vec![(0.0, 0.0); self.shares.len()];
        for (u, weight) in trials {
            let (count, squares) = &mut seen[self.pick(u)];
            *count += 1.0;
            *squares += weight * weight;
        }
        let (count, squares) = seen[1..]
            .iter()
            .fold((0.0, 0.0), |sum, kind| (sum.0 + kind.0, sum.1 + kind.1));
        let usual = squares / count;
        if usual > 0.0 {
            let size = |(count, squares): &(f64, f64)| {
                ((squares + PRIOR_TRIALS * usual) / (count + PRIOR_TRIALS)).sqrt()
            };
            let others: Vec<f64> = self
                .shares
                .iter()
                .zip(&seen)
                .skip(1)
                .map(|(share, kind)| share * size(kind))
                .collect();
            let first = self.shares[0] * (seen[0].1 / seen[0].0.max(1.0)).sqrt();
            let share = first / (first + others.iter().sum::<f64>());
            *self = Self::split(share.clamp(LEAST_SHARE, 1.0 - LEAST_SHARE), &others);
        }
    }
}
