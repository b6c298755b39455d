//! One polynomial piece of a log density.

use std::sync::LazyLock;

use crate::numeric::chebyshev::Chebyshev;

/// The number of samples and of coefficients in a panel.
pub(crate) const SIZE: usize = 24;

type Square = [[f64; SIZE]; SIZE];

pub(crate) static BASIS: LazyLock<Chebyshev<SIZE>> = LazyLock::new(Chebyshev::new);

/// Row k holds the coefficients of the powers in T_k.
static POWERS: LazyLock<Square> = LazyLock::new(|| {
    let mut rows = [[0.0; SIZE]; SIZE];
    (rows[0][0], rows[1][1]) = (1.0, 1.0);
    for k in 2..SIZE {
        let raised = |i: usize| if i > 0 { rows[k - 1][i - 1] } else { 0.0 };
        rows[k] = std::array::from_fn(|i| 2.0 * raised(i) - rows[k - 2][i]);
    }
    rows
});

/// A polynomial on `middle` ± `half`.
#[derive(Clone, Debug)]
pub(crate) struct Panel {
    pub middle: f64,
    per_half: f64,
    /// Plain powers are safe here, because the series decays faster than the powers in T_k grow.
    powers: [f64; SIZE],
    /// A bound on its distance from the function that was sampled.
    pub error: f64,
}

impl Panel {
    pub fn new(from: f64, to: f64, series: &[f64], error: f64) -> Self {
        let mut powers = [0.0; SIZE];
        for (coefficient, row) in series.iter().zip(POWERS.iter()).rev() {
            (0..SIZE).for_each(|i| powers[i] += coefficient * row[i]);
        }
        Self {
            middle: 0.5 * (from + to),
            per_half: 2.0 / (to - from),
            powers,
            error,
        }
    }

    #[inline(always)]
    pub fn at(&self, y: f64) -> f64 {
        // Four interleaved Horner chains run side by side, in vector registers where there are any.
        let t = (y - self.middle) * self.per_half;
        let square = t * t;
        let fourth = square * square;
        let p = &self.powers;
        let mut lanes = [p[SIZE - 4], p[SIZE - 3], p[SIZE - 2], p[SIZE - 1]];
        for block in (0..SIZE / 4 - 1).rev() {
            for i in 0..4 {
                lanes[i] = lanes[i] * fourth + p[4 * block + i];
            }
        }
        (lanes[0] + lanes[2] * square) + t * (lanes[1] + lanes[3] * square)
    }

    /// Replaces each y by the value there.
    pub fn at_each(&self, points: &mut [f64]) {
        points.iter_mut().for_each(|y| *y = self.at(*y));
    }

    /// The value, the slope and the second derivative.
    pub fn jet(&self, y: f64) -> Jet {
        let t = (y - self.middle) * self.per_half;
        let horner = |(v, s, b): (f64, f64, f64), p: &f64| (v * t + p, s * t + v, b * t + 2.0 * s);
        let (value, slope, bend) = self.powers.iter().rfold((0.0, 0.0, 0.0), horner);
        let (slope, bend) = (slope * self.per_half, bend * self.per_half * self.per_half);
        Jet { value, slope, bend }
    }

    pub fn raise(&mut self, amount: f64) {
        self.powers[0] += amount;
    }
}

/// A function's value and first two derivatives at a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Jet {
    pub value: f64,
    pub slope: f64,
    pub bend: f64,
}

impl Jet {
    /// The parabola with this jet, never curving upwards, at a distance.
    pub fn ahead(self, step: f64) -> f64 {
        self.value + step * (self.slope + 0.5 * step * self.bend.min(0.0))
    }

    /// How far that parabola goes in `direction` (±1) before it has fallen by `drop`.
    pub fn run(self, direction: f64, drop: f64) -> f64 {
        let (fall, curve) = (-direction * self.slope, (-self.bend).max(0.0));
        let root = (fall * fall + 2.0 * curve * drop).sqrt();
        if fall > 0.0 {
            2.0 * drop / (fall + root)
        } else {
            ((root - fall) / curve).min(f64::INFINITY)
        }
    }
}
