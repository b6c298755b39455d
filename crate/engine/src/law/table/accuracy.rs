//! What is asked of a table.

use crate::base::LnEstimate;

/// How far a table reaches, and how closely it fits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Accuracy {
    /// The table ends where the log density is below −`depth`.
    pub depth: f64,
    /// If only one tail is wanted: the direction (±1) of the other, and the lesser depth that will do there.
    pub other_tail: Option<(f64, f64)>,
    /// The error allowed in the log density, near its peak.
    pub tolerance: f64,
}

impl Accuracy {
    /// In this last part of the depth, the allowed error grows as fast as the density falls.
    pub const MARGIN: f64 = 25.0;

    /// What is asked of the side in `direction` (±1).
    pub fn toward(mut self, direction: f64) -> Self {
        let other = self.other_tail.take().filter(|other| other.0 == direction);
        self.depth = other.map_or(self.depth, |other| other.1);
        self
    }

    /// The error allowed where the log density is `ln`.
    pub fn allowed(self, ln: f64) -> f64 {
        let graded = self.tolerance * error_growth(ln);
        let slack = (-ln - self.depth + Self::MARGIN).clamp(0.0, Self::MARGIN);
        (graded * slack.exp()).min(graded.max(1e-5))
    }
}

/// How the error of a log density may grow with its depth. Rounding alone makes it linear.
pub(crate) fn error_growth(ln: f64) -> f64 {
    1.0 + 0.25 * (-ln).max(0.0)
}

/// The error that a route which refines itself must get below.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    /// Near the peak.
    pub body: f64,
    /// How many times that the tails beyond 1e-7 may have.
    tail_allowance: f64,
}

impl Goal {
    /// For answers within `tolerance`. Only the `last` law, on which no other is built, can afford rougher tails.
    pub fn new(tolerance: f64, last: bool) -> Self {
        // An answer's bound is up to 25 times its table's error, and twice that if more is built on the table.
        // The far tails' aim is 1,000 times the body's, of which a quarter is given here.
        let (share, tail_allowance) = if last { (0.04, 250.0) } else { (0.02, 1.0) };
        Self {
            body: (share * tolerance).clamp(1e-12, 1e-5),
            tail_allowance,
        }
    }

    /// Whether a log density that the table will be trusted for is too rough.
    pub fn is_missed(self, found: LnEstimate, accuracy: Accuracy) -> bool {
        let allowance = if found.ln < -17.0 {
            self.tail_allowance
        } else {
            1.0
        };
        found.ln > Accuracy::MARGIN - accuracy.depth
            && found.error > self.body * error_growth(found.ln) * allowance
    }
}
