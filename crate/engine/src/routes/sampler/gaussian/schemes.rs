//! The schemes that are worth trying for a question about a Gaussian model.
//!
//! | Scheme | Suits |
//! | --- | --- |
//! | Lines along the gradient, with control variates | The body and the near tails, for moderate σ |
//! | Lines from a proposal at each design point | Far tails, and tails that are reached in several ways |
//! | Rays from a pole | Sums that depend more on the terms' spread than on their common move |

use std::sync::Arc;

use nalgebra::DVector;

use super::controls::Controls;
use super::lines::{Family, Lines, Path, Sharing};
use super::proposal::{Proposal, Tail};
use super::{Factors, Gaussian};
use crate::base::{Result, ln_sum};
use crate::law::Side;
use crate::numeric::linear::principal_axes;
use crate::numeric::roots::Search;
use crate::numeric::special::{ln_norm_cdf, norm_cdf};
use crate::routes::sampler::{Question, RemotePart, Scheme, Wanted};

/// Turning the factors to the principal axes costs their number cubed, which more do not repay.
const MOST_TURNED: usize = 256;
/// The search for a design point sees only the diagonal of the curvature. So in a deep tail the factors
/// are turned again, up to this many times, until that moves the point by less than a standard deviation.
const MOST_TURNS: usize = 12;
/// A design point is left out if its share of the tail is below this multiple of the tolerance.
const NEGLIGIBLE: f64 = 1e-4;
/// Control variates are tried up to this distance, and while the tail narrows no factor below this scale.
const CONTROLLED: (f64, f64) = (5.5, 0.5);
/// What control variates leave over grows like a high power of the factors, so that rare lines carry
/// its mean. To draw those often, the factors' variances are raised by this, in root sum of squares.
const OVERSAMPLING: f64 = 1.5;
/// A design point's lines go with this power of its share, since the shares are rough.
const FLATTENING: f64 = 0.6;
/// This share of the lines is spread evenly, so that no family goes unsampled for a wrong share.
const EVEN: f64 = 0.15;
/// The main proposal covers all that lies between the others, and gets at least this multiple of their lines.
const LEAST_FOR_MAIN: f64 = 0.3;

/// What is known of a tail before any line is drawn.
struct Aimed<'a> {
    model: &'a Gaussian,
    question: &'a Question<'a>,
    /// The factors, turned to suit the tail, and the ξ among them at which T has its floor.
    factors: Arc<Factors>,
    floor: Option<DVector<f64>>,
    /// The proposal that a search from the origin comes to, and those of the other design points.
    main: Proposal,
    others: Vec<Proposal>,
    /// Their shares of the tail, the main one's first.
    shares: Vec<f64>,
}

pub(super) fn for_question<'a>(
    model: &'a Gaussian,
    question: &'a Question,
) -> Result<Vec<Box<dyn Scheme + 'a>>> {
    let mut aimed = Aimed::new(model, question)?;
    aimed.find_others()?;
    let Aimed { main, others, .. } = &aimed;

    let mut schemes = Vec::new();
    if main.distance() < CONTROLLED.0 && main.scales.min() > CONTROLLED.1 {
        schemes.push(aimed.controlled()?);
    }
    if question.wanted != Wanted::Body {
        schemes.push(aimed.tilted(Sharing::Partition));
        // Lines of one direction graze the edge at other design points, which a density cannot bear.
        let may_mix = !others.is_empty() && question.wanted != Wanted::Density;
        schemes.extend(may_mix.then(|| aimed.tilted(Sharing::Mixture)));
    }
    if main.mean.len() > 1 && model.terms.if_positive().is_some() {
        let place = schemes.len() * usize::from(model.floor.is_none());
        schemes.insert(place, aimed.rays());
    }
    let boxed = |lines: Lines<'a>| Box::new(lines) as _;
    Ok(schemes.into_iter().map(boxed).collect())
}

impl<'a> Aimed<'a> {
    fn new(model: &'a Gaussian, question: &'a Question) -> Result<Self> {
        let fit = |tail: Tail, from: Proposal| match question.wanted {
            Wanted::Body => Ok(from),
            _ => tail.settle(from),
        };
        let tail = model.tail(&model.factors, question.side, question.aimed);
        let (mut main, mut factors) = (fit(tail, tail.origin())?, model.factors.clone());
        let mut floor = model.floor.as_ref().map(|floor| floor.0.clone());
        for _ in 0..MOST_TURNS * usize::from(main.mean.len() <= MOST_TURNED) {
            // The principal axes of the tail's edge make its curvature diagonal, and give the first Sobol
            // coordinates to the factors that matter most.
            let (loadings, direction) = (&factors.loadings, main.direction());
            let across = loadings - loadings * &direction * direction.transpose();
            // Around a floor the edge is closed, and no direction stands out.
            let is_closed =
                floor.is_some() && question.side == Side::Lower && question.wanted != Wanted::Body;
            let axes = principal_axes(if is_closed { loadings } else { &across }, &main.shares);
            let mut turned = Factors::clone(&factors);
            turned.loadings *= &axes;
            factors = Arc::new(turned);
            floor = floor.map(|point| axes.tr_mul(&point));
            let precisions = main.scales.map(|scale| scale.powi(-2));
            let scales = axes.map(|entry| entry * entry).tr_mul(&precisions);
            let (mean, scales) = (axes.tr_mul(&main.mean), scales.map(|p| p.powf(-0.5)));
            let tail = model.tail(&factors, question.side, question.aimed);
            main = fit(tail, tail.at(mean.clone(), Some(scales), main.multiplier))?;
            if (&main.mean - mean).component_div(&main.scales).norm() < 1.0 {
                break;
            }
        }
        Ok(Self {
            model,
            question,
            factors,
            floor,
            main,
            others: Vec::new(),
            shares: vec![1.0],
        })
    }

    fn find_others(&mut self) -> Result<()> {
        let (question, side, edges) = (self.question, self.question.side, self.question.edges);
        let last = edges.len() - 1;
        let (mut points, mut shares) = (Vec::new(), Vec::new());
        if question.wanted == Wanted::Body {
            for (side, x) in [(Side::Lower, edges[1]), (Side::Upper, edges[last - 1])] {
                let tail = self.model.tail(&self.factors, side, x);
                let found = tail.design_points(tail.settle(tail.origin())?)?;
                shares.extend(tail_shares(&found, &[tail.threshold], false));
                points.extend(found);
            }
        } else {
            let tail = self.model.tail(&self.factors, side, self.question.aimed);
            let thresholds = [edges[0], question.aimed, edges[last]].map(|x| side.sign() * x);
            points = tail.design_points(self.main.clone())?;
            shares = tail_shares(&points, &thresholds, question.wanted == Wanted::Means);
            (self.main, self.shares[0]) = (points.remove(0), shares.remove(0));
        }
        let matters = |(_, share): &(Proposal, f64)| *share > NEGLIGIBLE * question.tolerance;
        let (others, shares): (_, Vec<f64>) =
            points.into_iter().zip(shares).filter(matters).unzip();
        self.others = others;
        self.shares.extend(shares);
        Ok(())
    }

    /// The other design points, as the main proposal's lines meet them: parallel ones, or rays from a `pole`.
    fn remote_parts(&self, pole: Option<&DVector<f64>>) -> Vec<RemotePart> {
        let part = |(point, share): (&Proposal, &f64)| {
            let direction = pole.and_then(|pole| (&point.mean - pole).try_normalize(0.0));
            let direction = direction.unwrap_or_else(|| self.main.direction());
            let offset = &point.mean - &self.main.mean;
            let across = (&offset - &direction * offset.dot(&direction)).norm();
            let (share, chance) = (*share, norm_cdf(-across));
            RemotePart { share, chance }
        };
        let others = self.others.iter().zip(&self.shares[1..]);
        others.map(part).collect()
    }

    fn lines(&self, families: Vec<Family>, sharing: Sharing) -> Lines<'a> {
        let factors = self.factors.clone();
        Lines::new(self.model, self.question, factors, families, sharing)
    }

    fn controlled(&self) -> Result<Lines<'a>> {
        let direction = self.main.direction();
        let slopes = &self.factors.loadings * &direction;
        let mut residual = self.model.terms.covariance()?;
        residual.ger(-1.0, &slopes, &slopes, 1.0);
        let across = |bend: f64, along: f64| bend.abs() * (1.0 - along * along);
        let bends = self.main.bends.zip_map(&direction, across).normalize();
        let family = Family {
            mean: &direction * direction.dot(&self.main.mean),
            scales: bends.map(|share| (1.0 + OVERSAMPLING * share.max(0.0)).sqrt()),
            ..Family::new(Path::Parallel(direction), &self.main, 1.0)
        };
        let mut lines = self.lines(vec![family], Sharing::Mixture);
        lines.controls = Some(Controls::new(residual, &self.main.shares, &slopes));
        lines.remote_parts = self.remote_parts(None);
        Ok(lines)
    }

    fn tilted(&self, sharing: Sharing) -> Lines<'a> {
        let mut allotted = DVector::from_column_slice(&self.shares).map(|s| s.powf(FLATTENING));
        allotted.add_scalar_mut(EVEN * allotted.mean() + f64::MIN_POSITIVE);
        allotted[0] = allotted[0].max(LEAST_FOR_MAIN * (allotted.sum() - allotted[0]));
        allotted /= allotted.sum();
        let family = |(point, share): (&Proposal, &f64)| {
            let like = [point, &self.main][usize::from(sharing == Sharing::Mixture)];
            let share = share.log2().round().exp2();
            let mut family = Family::new(Path::Parallel(like.direction()), like, share);
            family.mean.clone_from(&point.mean);
            family
        };
        let points = [&self.main].into_iter().chain(&self.others);
        self.lines(points.zip(&allotted).map(family).collect(), sharing)
    }

    /// Moving along a ray also spreads the terms apart. The pole is where T has its floor. Or else it
    /// lies down the gradient, at twice the edge's radius of curvature, but not past the lowest point.
    fn rays(&self) -> Lines<'a> {
        let Self { main, factors, .. } = self;
        let pole = self.floor.clone().unwrap_or_else(|| {
            let down = main.direction() * -self.question.side.sign();
            let radius = (2.0 * main.gradient.norm() / main.bends.mean().abs()).min(1e3);
            let (origin, slopes) = (&factors.mu + &main.shift, &factors.loadings * &down);
            let slope = |t: f64| {
                let logs = &origin + &slopes * t;
                let terms = logs.add_scalar(-logs.max()).map(f64::exp);
                terms.dot(&slopes)
            };
            let lowest = Search::within(0.0, radius).to(1e-3);
            &main.mean + down * lowest.secant(0.5 * radius, slope).unwrap_or(0.0)
        });
        let family = Family::new(Path::Radial(pole.clone()), main, 1.0);
        let mut lines = self.lines(vec![family], Sharing::Mixture);
        lines.remote_parts = self.remote_parts(Some(&pole));
        lines
    }
}

impl Gaussian {
    fn tail<'a>(&'a self, factors: &'a Factors, side: Side, x: f64) -> Tail<'a> {
        Tail {
            factors,
            signs: &self.signs[side as usize],
            threshold: side.sign() * x,
        }
    }
}

/// Each design point's largest share of the tail at any of the `thresholds`, or of its mean.
fn tail_shares(points: &[Proposal], thresholds: &[f64], means: bool) -> Vec<f64> {
    let masses = |threshold: &f64| {
        let ln_mass = |point: &Proposal| ln_norm_cdf(-point.distance_at(*threshold));
        points.iter().map(ln_mass).collect()
    };
    let means: Option<Vec<f64>> = means.then(|| points.iter().map(Proposal::ln_mean).collect());
    let mut shares = vec![0.0_f64; points.len()];
    for logs in thresholds.iter().map(masses).chain(means) {
        let total = ln_sum(&logs);
        for (share, ln) in shares.iter_mut().zip(logs) {
            *share = share.max((ln - total).exp());
        }
    }
    shares
}
