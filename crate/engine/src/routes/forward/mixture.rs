//! A mixture of lognormals that share one σ: the size of a value on one side of zero.

use crate::law::Side;
use crate::numeric::kernels::{clamped_exp, sum_of};
use crate::numeric::roots::Search;
use crate::numeric::special::{LN_SQRT_2PI, norm_cdf};

/// The measure Σ massᵢ·N(centreᵢ, σ²) of Y, the logarithm of the size. Its total may be below 1.
#[derive(Clone, Debug, Default)]
pub(super) struct Mixture {
    /// In rising order.
    pub centres: Vec<f64>,
    pub masses: Vec<f64>,
    pub sigma: f64,
    /// Each normal is cut off this far from its centre.
    pub radius: f64,
}

impl Mixture {
    pub fn total(&self) -> f64 {
        self.masses.iter().sum()
    }

    /// E e^Y.
    pub fn mean(&self) -> f64 {
        let medians = sum_of(&self.centres, &self.masses, |y, mass| mass * clamped_exp(y));
        medians * (0.5 * self.sigma * self.sigma).exp()
    }

    /// The least and greatest Y, unless the mixture is empty.
    pub fn span(&self) -> Option<[f64; 2]> {
        let (first, last) = (self.centres.first()?, self.centres.last()?);
        Some([first - self.radius, last + self.radius])
    }

    /// The normals that reach y.
    fn near(&self, y: f64) -> std::ops::Range<usize> {
        let count_below = |edge: f64| self.centres.partition_point(|&centre| centre < edge);
        count_below(y - self.radius)..count_below(y + self.radius)
    }

    /// The height of a normal of unit mass.
    pub fn peak(&self) -> f64 {
        (-LN_SQRT_2PI).exp() / self.sigma
    }

    /// The density of Y.
    pub fn density(&self, y: f64) -> f64 {
        let (near, rate) = (self.near(y), -0.5 / (self.sigma * self.sigma));
        let bell = |centre: f64, mass: f64| mass * clamped_exp(rate * (y - centre) * (y - centre));
        self.peak() * sum_of(&self.centres[near.clone()], &self.masses[near], bell)
    }

    /// The mass on one side of y.
    pub fn mass(&self, side: Side, y: f64) -> f64 {
        let near = self.near(y);
        let whole = match side {
            Side::Lower => &self.masses[..near.start],
            Side::Upper => &self.masses[near.end..],
        };
        let part =
            |i: usize| self.masses[i] * norm_cdf(side.sign() * (self.centres[i] - y) / self.sigma);
        whole.iter().sum::<f64>() + near.map(part).sum::<f64>()
    }

    /// E (e^Y − e^y)⁺ on the upper side and E (e^y − e^Y)⁺ on the lower, by Black's formula.
    pub fn excess(&self, side: Side, y: f64) -> f64 {
        let (sign, sigma, strike) = (side.sign(), self.sigma, y.exp());
        let black = |(&centre, &mass): (&f64, &f64)| {
            let score = (centre - y) / sigma;
            let mean = (centre + 0.5 * sigma * sigma).exp();
            let gain = mean * norm_cdf(sign * (score + sigma)) - strike * norm_cdf(sign * score);
            mass * sign * gain
        };
        self.centres.iter().zip(&self.masses).map(black).sum()
    }

    /// The y with this `mass` on one side of it, or the end of the span if there is less in all.
    pub fn quantile(&self, side: Side, mass: f64) -> f64 {
        let Some([low, high]) = self.span() else {
            return f64::NEG_INFINITY;
        };
        // The centre at which the masses, counted from that side, first add up to enough.
        let mut beyond = 0.0;
        let from_side = |k: usize| match side {
            Side::Lower => k,
            Side::Upper => self.masses.len() - 1 - k,
        };
        let start = (0..self.masses.len()).map(from_side).find(|&i| {
            beyond += self.masses[i];
            beyond >= mass
        });
        let start = start.map_or(0.5 * (low + high), |i| self.centres[i]);
        let miss = |y: f64| {
            let found = self.mass(side, y);
            let miss = side.sign() * (mass.ln() - found.ln());
            (miss, self.density(y) / found)
        };
        let search = Search::within(low, high).to(1e-13 * self.sigma);
        (search.root(start, miss)).unwrap_or_else(|failure| failure.last)
    }

    /// The trapezoid rule's masses at the `count` points `first` + i·`step`, which cover the span.
    ///
    /// Along an even grid a normal's heights are a power times a factor that all normals share, so
    /// each normal takes three exponentials, however many points it reaches.
    pub fn on_grid(&self, first: f64, step: f64, count: usize) -> Vec<f64> {
        let scaled_step = step / self.sigma;
        let width = (self.radius / step).ceil() as usize;
        let shared = |k: usize| (-0.5 * (k as f64 * scaled_step).powi(2)).exp();
        let shared = Vec::from_iter((1..=width).map(shared));
        let height = step * self.peak();
        // A margin of one width on either side saves testing for the ends.
        let mut grid = vec![0.0; count + 2 * width];
        for (&centre, &mass) in self.centres.iter().zip(&self.masses) {
            let nearest = ((centre - first) / step + 0.5) as usize;
            let offset = (first + nearest as f64 * step - centre) / self.sigma;
            let middle = mass * height * clamped_exp(-0.5 * offset * offset);
            let up_ratio = clamped_exp(-offset * scaled_step);
            let down_ratio = up_ratio.recip();
            let (below, rest) = grid[nearest..=nearest + 2 * width].split_at_mut(width);
            rest[0] += middle;
            let (mut up, mut down) = (middle, middle);
            let outwards = below.iter_mut().rev().zip(&mut rest[1..]);
            for ((lower, upper), shared) in outwards.zip(&shared) {
                (up, down) = (up * up_ratio, down * down_ratio);
                *upper += up * shared;
                *lower += down * shared;
            }
        }
        grid.truncate(count + width);
        grid.split_off(width)
    }
}
