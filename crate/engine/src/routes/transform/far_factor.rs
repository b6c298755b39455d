//! The far tails of positive terms that all rise with one factor F, to a relative accuracy.
//!
//! A transform's error is about 1e-15 times the mass of the law that it describes. A far tail comes
//! almost wholly from extreme values of F, so the law given F ≥ c is inverted instead, and its error
//! is Φ(−c) times as small. T rises with F, so what the values below c add is less than the tail
//! given F = c. The terms are independent there, and [`super::tail`] finds it. For the lower tail, F is
//! turned round.

use std::sync::{Arc, OnceLock};

use super::factor::Factor;
use super::gaussian::OnGrids;
use super::independent::Independent;
use super::inversion::Inversion;
use super::{FEW_KINDS, SHARE_OF_AIM};
use crate::base::{Estimate, Result, largest, progress};
use crate::law::{Aim, Bulk, Quantity, Reading, Side, Source};
use crate::model::pattern::Loadings;
use crate::model::{Term, Terms};
use crate::numeric::special::ln_norm_cdf;

/// The values of c. Each gains one or two digits on the one before.
const CUTS: [f64; 5] = [1.5, 2.5, 3.5, 4.5, 5.5];
/// Terms up to this σ count as narrow.
const NARROW_SIGMA: f64 = 0.25;
/// The first cut that is tried should leave no more than this share of the aim.
const EXPECTED_SHARE: f64 = 0.2;
/// A density or an excess need not rise with F exactly, so the part below c is taken this many times.
const BELOW_SAFETY: f64 = 2.0;

/// The law given F ≥ c, with the logarithm of that event's mass, and the law given F = c.
struct Cut {
    above: Inversion<OnGrids>,
    ln_mass: f64,
    at: Inversion<Independent>,
}

pub(super) struct FarFactor {
    whole: Inversion<OnGrids>,
    terms: Arc<Terms>,
    loadings: Vec<f64>,
    aim: Aim,
    /// For each side, those of the [`CUTS`] that have been needed.
    cuts: [[OnceLock<Option<Cut>>; CUTS.len()]; 2],
}

/// The sizes of the loadings, if this method suits the model. With few kinds or narrow terms, convolution
/// is as quick.
pub(super) fn suitable_loadings(terms: &Terms, loadings: &Loadings) -> Option<Vec<f64>> {
    let b = &loadings.b;
    let has_one_sign = b.iter().all(|b| *b >= 0.0) || b.iter().all(|b| *b <= 0.0);
    let rises = has_one_sign && !loadings.is_imaginary && terms.if_positive().is_some();
    let is_quicker = terms.kinds().len() > FEW_KINDS && terms.widest_sigma() > NARROW_SIGMA;
    (rises && is_quicker).then(|| b.iter().map(|b| b.abs()).collect())
}

impl FarFactor {
    pub fn new(whole: Inversion<OnGrids>, terms: Arc<Terms>, loadings: Vec<f64>, aim: Aim) -> Self {
        Self {
            whole,
            terms,
            loadings,
            aim,
            cuts: Default::default(),
        }
    }

    fn cut(&self, side: Side, c: f64) -> Result<Option<Cut>> {
        let loadings: Vec<f64> = self.loadings.iter().map(|b| side.sign() * b).collect();
        let at_cut = |(kind, b): (&Term, &f64)| Term {
            mu: kind.mu + kind.sigma * b * c,
            ..*kind
        };
        let moved = Vec::from_iter(self.terms.kinds().iter().zip(&loadings).map(at_cut));
        let own_part = |(kind, b): (&Term, &f64)| Term {
            sigma: kind.sigma * (1.0 - b * b).sqrt(),
            ..*kind
        };
        let independent = Independent::new(moved.iter().zip(&loadings).map(own_part).collect());
        let Some(factor) = Factor::new(&moved, &loadings, false) else {
            return Ok(None);
        };
        let (factor, ln_mass) = factor.above(c);
        let (transform, cost) = OnGrids::new(Box::new(factor), &self.terms.with_kinds(&moved));
        if cost > super::most_cost(&self.terms, None) {
            return Ok(None);
        }
        progress::expect(cost);
        Ok(Some(Cut {
            above: Inversion::new(transform, self.aim.body)?,
            ln_mass,
            at: Inversion::with_tails(independent, Aim::TAILS.body)?,
        }))
    }

    /// The relative error from rounding each μ as it is moved to a cut, by the slope of a normal tail.
    fn rounding(&self, x: f64) -> f64 {
        let mu = largest(self.terms.kinds().iter().map(|kind| kind.mu.abs()));
        10.0 * f64::EPSILON * (2.0 + mu) * x.max(self.bulk().centre) / self.bulk().width
    }
}

impl Source for FarFactor {
    fn bulk(&self) -> Bulk {
        self.whole.bulk()
    }

    fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        let found = self.whole.read(quantity, x, negligible)?;
        // Where the whole law gives no digit, another route will be needed for most points anyway.
        if found.suffices(self.aim.body, negligible) || found.error().is_infinite() {
            return Ok(found);
        }
        let side = quantity.side(x, self.bulk().centre);
        let mass = self.whole.read(Quantity::Mass(side), x, f64::MAX)?;
        let aim = self.aim.at(mass.highest().exp());
        if found.error() <= aim {
            return Ok(found);
        }
        let ln_gain = (found.error() / (EXPECTED_SHARE * aim)).ln();
        let first = CUTS.partition_point(|c| -ln_norm_cdf(-c) < ln_gain);
        for (c, cut) in CUTS
            .iter()
            .zip(&self.cuts[side as usize])
            .skip(first)
            .take(2)
        {
            let Some(cut) = progress::once(cut, || self.cut(side, *c))? else {
                break;
            };
            let above = cut.above.read(quantity, x, f64::NEG_INFINITY)?;
            let above = above.times(cut.ln_mass).widened(self.rounding(x));
            if above.error() > (1.0 - SHARE_OF_AIM) * aim {
                continue;
            }
            let allowed = above.ln() + (SHARE_OF_AIM * aim / BELOW_SAFETY).ln();
            let below = cut.at.read(quantity, x, allowed)?.highest();
            // The bound holds only for an x that lies in this tail at the cut too.
            if Side::of(x, cut.at.bulk().centre) == side {
                return Ok(
                    found.or_better(above.widened(BELOW_SAFETY * (below - above.ln()).exp()))
                );
            }
            break;
        }
        Ok(found)
    }

    fn contributions(&self, side: Side, x: f64) -> Result<Option<Vec<Estimate>>> {
        self.whole.contributions(side, x)
    }

    fn size_biased_masses(
        &self,
        side: Side,
        points: &[(f64, f64)],
    ) -> Result<Option<Vec<Estimate>>> {
        self.whole.size_biased_masses(side, points)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;
    use crate::routes::transform::offer_gaussian;
    use crate::routes::{Request, convolution};

    #[test]
    fn far_tails_meet_the_precise_aim_and_agree_with_convolution() {
        let mu = Vec::from_iter((0..8).map(|i| f64::from(i).sin()));
        let sigma = Vec::from_iter((0..8).map(|i| 0.3 + 0.08 * f64::from(i)));
        let terms = Terms::new(&Model::new(mu, sigma).with_rho(0.85)).unwrap();
        let request = Request::new(Arc::new(terms), None, 1);
        let [ours, truth] = [offer_gaussian, convolution::offer].map(|offer| {
            (offer(&request).unwrap().build)(Aim::PRECISE)
                .unwrap()
                .unwrap()
        });
        let mut beyond_the_whole_law = 0;
        for x in (-16..=22).map(|step| truth.bulk().centre * (0.2 * f64::from(step)).exp()) {
            let side = Side::of(x, truth.bulk().centre);
            let read = |source: &dyn Source, quantity| source.read(quantity, x, -700.0).unwrap();
            for quantity in [
                Quantity::Mass(side),
                Quantity::Density,
                Quantity::Excess(side),
            ] {
                let (found, right) = (read(&*ours, quantity), read(&*truth, quantity));
                let is_covered = (found.ln() - right.ln()).abs() <= found.error() + right.error();
                assert!(
                    is_covered,
                    "{quantity:?} at {x}: {found:?} is not {right:?}"
                );
            }
            let mass = read(&*truth, Quantity::Mass(side)).ln().exp();
            if (1e-11..1e-9).contains(&mass) {
                let error = read(&*ours, Quantity::Mass(side)).error();
                assert!(error <= Aim::PRECISE.at(mass), "{mass:e}: {error:e}");
                beyond_the_whole_law += 1;
            }
        }
        assert!(beyond_the_whole_law >= 3);
    }
}
