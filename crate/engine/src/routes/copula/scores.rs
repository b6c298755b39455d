//! A term's score as a function of its level, from polynomials that are fitted as they are needed.

use std::f64::consts::PI;
use std::sync::LazyLock;

use nalgebra::DMatrix;

use crate::model::Generator;

/// With this many coefficients and cells to a unit of level, slopes are right to about 1e-9.
const ORDER: usize = 8;
const CELLS_PER_UNIT: f64 = 4.0;
/// How many cells are kept. A cell replaces the one whose number it shares modulo this.
const KEPT: usize = 2048;

/// Where a cell is sampled, from −1 to 1.
fn node(i: usize) -> f64 {
    (PI * (i as f64 + 0.5) / ORDER as f64).cos()
}

/// Takes the samples to the coefficients of the powers.
static FIT: LazyLock<DMatrix<f64>> = LazyLock::new(|| {
    let mut fit = DMatrix::zeros(ORDER, ORDER);
    for (i, mut lagrange) in fit.column_iter_mut().enumerate() {
        lagrange[0] = 1.0;
        for other in (0..ORDER).filter(|other| *other != i) {
            for power in (0..ORDER).rev() {
                let lower = if power == 0 { 0.0 } else { lagrange[power - 1] };
                lagrange[power] = (lower - node(other) * lagrange[power]) / (node(i) - node(other));
            }
        }
    }
    fit
});

#[derive(Clone)]
pub(super) struct Scores {
    generator: Generator,
    cells: Vec<(i64, [f64; ORDER])>,
}

impl Scores {
    pub fn new(generator: Generator) -> Self {
        Self {
            generator,
            cells: vec![(i64::MAX, [f64::NAN; ORDER]); KEPT],
        }
    }

    /// The score at this level, with its first two derivatives.
    #[inline]
    pub fn at(&mut self, level: f64) -> [f64; 3] {
        let place = level * CELLS_PER_UNIT;
        let number = place as i64 - i64::from(place < 0.0);
        let cell = &mut self.cells[number as usize % KEPT];
        if cell.0 != number {
            *cell = (number, fit(&self.generator, number as f64));
        }
        let u = 2.0 * (place - number as f64) - 1.0;
        let (value, slope, bend) = cell
            .1
            .iter()
            .rev()
            .fold((0.0, 0.0, 0.0), |(value, slope, bend), c| {
                (value * u + c, slope * u + value, bend * u + slope)
            });
        const SCALE: f64 = 2.0 * CELLS_PER_UNIT;
        [value, SCALE * slope, 2.0 * SCALE * SCALE * bend]
    }
}

#[cold]
fn fit(generator: &Generator, number: f64) -> [f64; ORDER] {
    let samples: [f64; ORDER] =
        std::array::from_fn(|i| generator.score((number + 0.5 + 0.5 * node(i)) / CELLS_PER_UNIT));
    let mut coefficients: [f64; ORDER] = std::array::from_fn(|power| {
        (1..ORDER)
            .map(|i| FIT[(power, i)] * (samples[i] - samples[0]))
            .sum()
    });
    coefficients[0] += samples[0];
    coefficients
}
