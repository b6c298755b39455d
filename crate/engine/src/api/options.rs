//! The settings of a sum.

use serde::{Deserialize, Serialize};

/// How the exact distribution is computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The relative error to aim at in the body of the distribution. The default depends on the
    /// route: see [`LognormalSum::tolerance`](super::LognormalSum::tolerance).
    pub tolerance: Option<f64>,
    /// The seed of a random route.
    pub seed: Option<u64>,
}

impl Options {
    /// Sets the relative error to aim at.
    #[must_use]
    pub fn with_tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = Some(tolerance);
        self
    }

    /// Sets the seed.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }
}
