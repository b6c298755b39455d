//! A mixture of lognormals that share one σ: the size of a value on one side of zero.

use crate::law::Side;
use crate::numeric::kernels::{clamped_exp, exp_below, sum_of};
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
    /// each normal takes two exponentials, however many points it reaches.
    pub fn on_grid(&self, first: f64, step: f64, count: usize) -> Vec<f64> {
        let scaled_step = step / self.sigma;
        // A normal reaches this many points on each side of the one nearest to its centre.
        let width = (self.radius / step - 0.5).ceil().max(1.0) as usize;
        let shared = |k: usize| (-0.5 * ((k as f64 - width as f64) * scaled_step).powi(2)).exp();
        let shared = Vec::from_iter((0..(2 * width + 1).next_multiple_of(LANES)).map(shared));

        let nearest = |centre: &f64| ((centre - first) / step + 0.5) as usize;
        let nearest = Vec::from_iter(self.centres.iter().map(nearest));
        let (mut starts, mut ratios) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for (centre, &point) in self.centres.iter().zip(&nearest) {
            let offset = (first + point as f64 * step - centre) / self.sigma;
            starts.push(offset * (width as f64 * scaled_step - 0.5 * offset));
            ratios.push(-offset * scaled_step);
        }
        exp_below(&mut starts, 0.0);
        exp_below(&mut ratios, 0.0);

        // A margin on either side saves testing for the ends.
        let mut grid = vec![0.0; count + shared.len()];
        let height = step * self.peak();
        for (i, &point) in nearest.iter().enumerate() {
            let start = height * self.masses[i] * starts[i];
            add_powers(&mut grid[point..], start, ratios[i], &shared);
        }
        grid.truncate(count + width);
        grid.drain(..width);
        grid
    }
}

/// The points that are worked on together, so that the compiler can use SIMD.
const LANES: usize = 4;

/// Adds `start`·`ratio`ᵏ·`factors`[k] to each `sums`[k].
fn add_powers(sums: &mut [f64], start: f64, ratio: f64, factors: &[f64]) {
    let square = ratio * ratio;
    let mut powers = [start, start * ratio, start * square, start * square * ratio];
    let stride = square * square;
    let sums = sums.as_chunks_mut::<LANES>().0;
    for (sums, factors) in sums.iter_mut().zip(factors.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            sums[lane] += powers[lane] * factors[lane];
            powers[lane] *= stride;
        }
    }
}
