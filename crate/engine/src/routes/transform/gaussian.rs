//! What a factor model and a chain share: a characteristic function that is computed on grids.

use std::sync::Arc;

use super::grid::{Grid, Row};
use super::{Batch, READING_COST, Scales, Transform, typical_panels};
use crate::base::Result;
use crate::model::{Term, Terms};
use crate::numeric::complex::{Complex, exponentials};
use crate::numeric::filon::NODES;

/// Bounds the memory for a panel, at 512 bytes a row.
const MOST_ROWS: usize = 300_000;
/// The rounding of the transform, in units of the last place of 1.
const NOISE: f64 = 8.0;

/// A term below this σ is measured from its mean. A wider one mostly lies far below that.
const NARROW_SIGMA: f64 = 0.5;
/// So are all terms of a sum whose sd is less than this share of its mean.
const NARROW_SUM: f64 = 0.01;

/// What the grids of one panel must achieve.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// The largest t.
    pub t: f64,
    /// 1 if the transform's difference from 1 is wanted to a relative accuracy, and otherwise 0.
    pub base: f64,
    /// Whether the integrand is weighted by a term, as it in effect is when `base` is 1, or when a
    /// wide term is centred.
    pub is_biased: bool,
    /// Terms below this σ are measured from their means.
    centred_below: f64,
}

impl Precision {
    pub fn centres(self, term: &Term) -> bool {
        term.sigma < self.centred_below
    }

    /// Where the term's logarithm is μ + `sigma`·z, for each z of a grid: the term, measured from
    /// its mean if it is centred, and its ratio to its mean.
    pub fn amounts(
        self,
        term: Term,
        sigma: f64,
        grid: &Grid,
    ) -> impl Iterator<Item = (Complex, Complex)> {
        let mean = term.mean();
        grid.points().map(move |z| {
            let (ratio, less_one) = exponentials(sigma * z - 0.5 * term.sigma * term.sigma);
            let part = if self.centres(&term) { less_one } else { ratio };
            (mean * part, ratio)
        })
    }

    /// How far a weight of e^(σZ) moves the likely values of Z.
    pub fn bias(self, sigma: f64) -> f64 {
        if self.is_biased { sigma } else { 0.0 }
    }

    /// The typical frequency in Z of exp(it·e^(μ + σZ)).
    pub fn rate(self, mu: f64, sigma: f64) -> f64 {
        self.t * sigma * (mu + sigma * (0.5 * sigma + self.bias(sigma))).exp()
    }
}

/// Terms with a Gaussian dependence whose structure keeps each integral to one dimension.
pub(super) trait Gaussian: Send + Sync {
    /// The milliseconds for a panel.
    fn cost(&self, at: Precision) -> f64;

    /// The most rows that are held at once.
    fn rows(&self, at: Precision) -> usize;

    /// E e^(itT), less the base.
    fn transform(&self, t: &[f64; NODES], at: Precision) -> Result<Row>;

    /// For each kind, E X·e^(itT)/E X, where X is one of its terms.
    fn size_biased(&self, t: &[f64; NODES], at: Precision) -> Result<Vec<Row>>;
}

#[derive(Clone)]
pub(super) struct OnGrids {
    structure: Arc<dyn Gaussian>,
    scales: Scales,
    centred_below: f64,
    /// A panel that costs more than this shows that the estimate of the whole has failed.
    most_cost: f64,
}

impl OnGrids {
    /// The second result is the cost of the whole line.
    pub fn new(structure: Box<dyn Gaussian>, terms: &Terms) -> (Self, f64) {
        let (mut scales, sd) = (Scales::new(NOISE), terms.variance().sqrt());
        let is_narrow = sd < NARROW_SUM * terms.mean().abs();
        let centred_below = if is_narrow { f64::MAX } else { NARROW_SIGMA };
        let n = terms.len() as f64;
        for kind in terms.kinds() {
            // Centred terms largely cancel each other, and so does their rounding.
            let left = (kind.sigma < centred_below).then_some(2.0 * kind.sigma / n.sqrt());
            scales.include(kind.total_mean(), kind, left);
        }
        scales.sd = sd.max(f64::EPSILON * scales.gross);
        if scales.origin.error > 0.0 {
            scales.gross = scales.gross.max(sd.min(scales.origin.value.abs()));
        }
        // The slowest fall is that of a chi-square, as (1 + t²·sd²/n)^(−n/4), until the part that
        // all terms share takes over.
        let last = 2.0 * (n * (140.0 / n).exp_m1()).sqrt() / scales.sd;
        let mut this = Self {
            structure: structure.into(),
            scales,
            centred_below,
            most_cost: f64::INFINITY,
        };
        let [typical, dearest] = [4.0 / this.scales.sd, last].map(|t| this.cost(this.precision(t)));
        this.most_cost = 30.0 * dearest + 100.0;
        let usual = typical_panels(terms.widest_sigma()) * (typical + READING_COST);
        (this, usual + 2.0 * (dearest - typical).max(0.0))
    }

    fn precision(&self, t: f64) -> Precision {
        let is_near = t * self.scales.gross < 4.0;
        Precision {
            t,
            base: f64::from(is_near),
            is_biased: is_near || self.centred_below > NARROW_SIGMA,
            centred_below: self.centred_below,
        }
    }

    fn cost(&self, at: Precision) -> f64 {
        match self.structure.rows(at) <= MOST_ROWS {
            true => self.structure.cost(at),
            false => f64::INFINITY,
        }
    }
}

/// The grids are shifted for positive t. The values at negative t are their conjugates.
fn mirrored(z: &Batch, mut ln: Batch) -> Batch {
    for (ln, z) in ln.iter_mut().zip(z) {
        ln.im *= z.im.signum();
    }
    ln
}

impl Transform for OnGrids {
    fn scales(&self) -> &Scales {
        &self.scales
    }

    fn ln_values(&self, z: &Batch) -> Result<Option<Batch>> {
        let at = self.precision(z[NODES - 1].im);
        if self.cost(at) > self.most_cost {
            return Ok(None);
        }
        let row = self.structure.transform(&z.map(|z| z.im.abs()), at)?;
        Ok(Some(mirrored(z, row.ln(at.base))))
    }

    fn ln_size_biased(&self, z: &Batch) -> Result<Vec<Batch>> {
        let at = Precision {
            base: 0.0,
            is_biased: true,
            ..self.precision(z[NODES - 1].im)
        };
        let rows = self.structure.size_biased(&z.map(|z| z.im.abs()), at)?;
        Ok(rows.iter().map(|row| mirrored(z, row.ln(0.0))).collect())
    }
}
