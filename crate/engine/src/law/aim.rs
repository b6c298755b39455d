//! The relative error that answers aim at, in the body and in the tails.

/// The body is where both tails have at least the first mass. The near tails end at the second.
/// That one has a margin, so that a rounded quantile of 1e-6 still counts as near.
const EDGES: [f64; 2] = [1e-3, 0.9e-6];
/// A loose tolerance eases the tails no further than to this many times itself, or to 5%, so that
/// they are still good for a plot on a logarithmic axis.
const MOST_EASING: f64 = 50.0;

/// A relative error for each region. A route's grade is the aim that it meets by default.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Aim {
    pub body: f64,
    pub near_tails: f64,
    pub far_tails: f64,
}

impl Aim {
    pub const PRECISE: Self = Self::new(1e-9, 1e-9, 1e-6);
    pub const TRANSFORM: Self = Self::new(1e-9, 1e-6, 5e-2);
    pub const COPULA: Self = Self::new(1e-6, 1e-6, 1e-3);
    pub const PORTFOLIO: Self = Self::new(1e-4, 5e-2, 5e-2);
    pub const GENERAL: Self = Self::new(1e-3, 5e-2, 5e-2);
    /// For a route that is meant for the tails alone.
    pub const TAILS: Self = Self::new(5e-2, 5e-2, 5e-2);

    pub const fn new(body: f64, near_tails: f64, far_tails: f64) -> Self {
        Self {
            body,
            near_tails,
            far_tails,
        }
    }

    /// The aim where the nearer tail has this mass.
    pub fn at(self, mass: f64) -> f64 {
        if mass >= EDGES[0] {
            self.body
        } else if mass >= EDGES[1] {
            self.near_tails
        } else {
            self.far_tails
        }
    }

    /// This aim, scaled so that its body is `tolerance`. Every region rises with the tolerance.
    pub fn scaled_to(self, tolerance: f64) -> Self {
        let loosest = (MOST_EASING * tolerance).clamp(Self::TAILS.body, 0.5);
        let scaled = |aim: f64| (aim * (tolerance / self.body)).min(loosest).max(tolerance);
        Self::new(tolerance, scaled(self.near_tails), scaled(self.far_tails))
    }

    /// Combines two aims, region by region.
    pub fn zip(self, other: Self, pick: fn(f64, f64) -> f64) -> Self {
        Self::new(
            pick(self.body, other.body),
            pick(self.near_tails, other.near_tails),
            pick(self.far_tails, other.far_tails),
        )
    }
}
