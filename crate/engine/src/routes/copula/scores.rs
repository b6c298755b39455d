//! The terms as functions of their s, from polynomials that are fitted as they are needed.

use std::sync::LazyLock;

use crate::base::largest;
use crate::model::{Generator, Term};
use crate::numeric::chebyshev::{Chebyshev, value_and_slope};
use crate::numeric::kernels::exp_below;
use crate::numeric::roots::Search;

/// With this many coefficients to a piece, slopes are right to about 1e-9.
const ORDER: usize = 8;
/// The pieces are a quarter wide out to this |s|. Beyond, where a score goes as a power of s, there
/// are sixteen to an octave: a piece is the exponent of |s| and the first four bits of its mantissa.
const NEAR: f64 = 128.0;
const PIECE_SHIFT: u32 = 48;
/// An s stays within this, and so does a score.
const FARTHEST: f64 = 1e11;
static CHEBYSHEV: LazyLock<Chebyshev<ORDER>> = LazyLock::new(Chebyshev::new);

pub(super) struct Scores {
    generator: Generator,
    /// Outwards from 0, on either side by turns.
    pieces: Vec<Option<[f64; ORDER]>>,
    /// The Xᵢ at the last point, with their slopes, and a place for their exponentials.
    pub logs: Vec<f64>,
    slopes: Vec<f64>,
    sizes: Vec<f64>,
}

impl Scores {
    pub fn new(generator: Generator) -> Self {
        let (pieces, logs, slopes, sizes) = Default::default();
        Self {
            generator,
            pieces,
            logs,
            slopes,
            sizes,
        }
    }

    /// A term's logarithm X at s, and dX/ds.
    #[inline]
    pub fn log(&mut self, term: &Term, s: f64) -> (f64, f64) {
        let size = s.abs().min(FARTHEST);
        let (number, from, to) = if size < NEAR {
            let number = (4.0 * size) as usize;
            (number, 0.25 * number as f64, 0.25 * (number + 1) as f64)
        } else {
            let bits = size.to_bits() >> PIECE_SHIFT;
            let [from, to] = [bits, bits + 1].map(|bits| f64::from_bits(bits << PIECE_SHIFT));
            let beyond = (bits - (NEAR.to_bits() >> PIECE_SHIFT)) as usize;
            ((4.0 * NEAR) as usize + beyond, from, to)
        };
        let index = 2 * number + usize::from(s.is_sign_negative());
        let sign = 1f64.copysign(s);
        if index >= self.pieces.len() {
            self.pieces.resize(index + 1, None);
        }
        let series =
            self.pieces[index].get_or_insert_with(|| fit(&self.generator, sign * from, sign * to));
        let stretch = 2.0 / (to - from);
        let (score, slope) = value_and_slope(series, (size - from) * stretch - 1.0);
        let slope = sign * stretch * slope;
        (term.mu + term.sigma * score, term.sigma * slope)
    }

    /// ln T where the terms' s are `offsets` + `shift`, and its slope in the shift.
    pub fn ln_total(&mut self, terms: &[Term], offsets: &[f64], shift: f64) -> (f64, f64) {
        self.logs.resize(terms.len(), 0.0);
        self.slopes.resize(terms.len(), 0.0);
        for (i, (term, offset)) in terms.iter().zip(offsets).enumerate() {
            (self.logs[i], self.slopes[i]) = self.log(term, offset + shift);
        }
        let top = largest(&self.logs);
        self.sizes.clone_from(&self.logs);
        exp_below(&mut self.sizes, top);
        let (mut total, mut slope) = (0.0, 0.0);
        for (size, own) in self.sizes.iter().zip(&self.slopes).filter(|p| *p.0 > 0.0) {
            (total, slope) = (total + size, slope + size * own);
        }
        (top + total.ln(), slope / total)
    }

    /// The shift at which ln T = `target`, to about `tolerance`, and the slope near it.
    pub fn cross(
        &mut self,
        terms: &[Term],
        offsets: &[f64],
        target: f64,
        guess: f64,
        tolerance: f64,
    ) -> (f64, f64) {
        // Newton's last step is taken, so its error is about the square of the search's tolerance.
        let search = Search::within(-FARTHEST, FARTHEST).by(2.0);
        let mut slope = f64::NAN;
        let root = search.to(tolerance.sqrt()).root(guess, |shift| {
            let found = self.ln_total(terms, offsets, shift);
            slope = found.1;
            (target - found.0, -slope)
        });
        (root.unwrap_or_else(|failure| failure.last), slope)
    }
}

#[cold]
fn fit(generator: &Generator, from: f64, to: f64) -> [f64; ORDER] {
    let points = CHEBYSHEV.points(from, to);
    // A score that is too deep for an f64 is NaN, and lies on the low side.
    CHEBYSHEV.series(&points.map(|s| generator.score(s).max(-FARTHEST)))
}
