//! The schemes that are worth trying for a question about a Gaussian model.
//!
//! | Scheme | Suits |
//! | --- | --- |
//! | Lines along the gradient, with control variates | The body and the near tails, for moderate σ |
//! | Lines from a proposal on each way into the tail | Far tails, and tails that are reached in several ways |
//! | Lines from a proposal for each term's jump | Tails that any of several wide terms reaches alone |
//! | Rays from a pole | Sums that depend more on the terms' spread than on their common move |

use std::sync::Arc;

use nalgebra::DVector;

use super::controls::Controls;
use super::family::{Family, Path, allot};
use super::lines::{Lines, Sharing};
use super::proposal::{Proposal, Tail};
use super::ways::{Way, Ways};
use super::{Factors, Gaussian, jumps};
use crate::base::Result;
use crate::law::Side;
use crate::numeric::linear::principal_axes;
use crate::numeric::roots::Search;
use crate::numeric::special::norm_cdf;
use crate::routes::sampler::{Question, RemotePart, Scheme, Wanted};

/// Turning the factors to the principal axes costs their number cubed, which more do not repay.
const MOST_TURNED: usize = 256;
/// The search for a design point sees only the diagonal of the curvature. So in a deep tail the factors
/// are turned again, up to this many times, until that moves the point by less than a standard deviation.
const MOST_TURNS: usize = 12;
/// Control variates are tried up to this distance, and while the tail narrows no factor below this scale.
const CONTROLLED: (f64, f64) = (5.5, 0.5);
/// What control variates leave over grows like a high power of the factors, so that rare lines carry
/// its mean. To draw those often, the factors' variances are raised by this, in root sum of squares.
const OVERSAMPLING: f64 = 1.5;
/// The main proposal covers all that lies between the others, and gets at least this multiple of their lines.
const LEAST_FOR_MAIN: f64 = 0.3;

/// What is known of a tail before any line is drawn.
struct Aimed<'a> {
    model: &'a Gaussian,
    question: &'a Question<'a>,
    /// The factors, turned to suit the tail, and the ξ among them at which T has its floor.
    factors: Arc<Factors>,
    floor: Option<DVector<f64>>,
    /// The proposal that a search from the origin comes to.
    main: Proposal,
    /// The ways into the tail, of which that is the first, and the logarithm of its rough mass.
    ways: Vec<Way>,
    ln_mass: f64,
}

pub(super) fn for_question<'a>(
    model: &'a Gaussian,
    question: &'a Question,
) -> Result<Vec<Box<dyn Scheme + 'a>>> {
    let mut aimed = Aimed::new(model, question)?;
    aimed.find_ways()?;
    let Aimed { main, ways, .. } = &aimed;

    let mut schemes = Vec::new();
    if main.distance() < CONTROLLED.0 && main.scales.min() > CONTROLLED.1 {
        schemes.push(aimed.controlled()?);
    }
    if question.wanted != Wanted::Body {
        schemes.push(aimed.tilted(Sharing::Partition));
        // Lines of one direction graze the edge at other design points, which a density cannot bear.
        if question.wanted != Wanted::Density {
            schemes.extend((ways.len() > 1).then(|| aimed.tilted(Sharing::Mixture)));
            schemes.extend(aimed.jumps());
        }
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
            ways: vec![Way::new(main.clone(), 0.0)],
            ln_mass: 0.0,
            main,
        })
    }

    fn find_ways(&mut self) -> Result<()> {
        let (question, side, edges) = (self.question, self.question.side, self.question.edges);
        let last = edges.len() - 1;
        if question.wanted == Wanted::Body {
            for (side, x) in [(Side::Lower, edges[1]), (Side::Upper, edges[last - 1])] {
                let tail = self.model.tail(&self.factors, side, x);
                let main = tail.settle(tail.origin())?;
                self.ways
                    .extend(Ways::find(tail, main, &[], question)?.list);
            }
        } else {
            let tail = self.model.tail(&self.factors, side, question.aimed);
            let ends = [edges[0], edges[last]].map(|x| side.sign() * x);
            let other_thresholds = if last > 0 { &ends[..] } else { &[] };
            let found = Ways::find(tail, self.main.clone(), other_thresholds, question)?;
            (self.ways, self.ln_mass) = (found.list, found.ln_mass);
        }
        Ok(())
    }

    /// The other ways, as the main proposal's lines meet them: parallel ones, or rays from a `pole`.
    fn remote_parts(&self, pole: Option<&DVector<f64>>) -> Vec<RemotePart> {
        let part = |way: &Way| {
            let point = &way.proposal;
            let direction = pole.and_then(|pole| (&point.mean - pole).try_normalize(0.0));
            let direction = direction.unwrap_or_else(|| self.main.direction());
            let offset = &point.mean - &self.main.mean;
            let across = (&offset - &direction * offset.dot(&direction)).norm();
            let (share, chance) = (way.ln_share.exp(), norm_cdf(-across));
            RemotePart { share, chance }
        };
        self.ways[1..].iter().map(part).collect()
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
        let allotted = allot(self.ways.iter().map(|way| way.ln_share), LEAST_FOR_MAIN);
        let family = |(way, share): (&Way, &f64)| {
            let point = &way.proposal;
            let like = [point, &self.main][usize::from(sharing == Sharing::Mixture)];
            let mut family = Family::new(Path::Parallel(like.direction()), like, *share);
            family.mean.clone_from(&point.mean);
            family.plane = way.plane(self.ln_mass);
            family
        };
        let families = self.ways.iter().zip(&allotted).map(family);
        self.lines(families.collect(), sharing)
    }

    fn jumps(&self) -> Option<Lines<'a>> {
        let tail = (self.model).tail(&self.factors, self.question.side, self.question.aimed);
        let families = jumps::families(tail, self.ln_mass)?;
        let part = |way: &Way| jumps::as_remote_part(way, &families);
        let remote_parts = self.ways.iter().map(part).collect();
        let mut lines = self.lines(families, Sharing::Mixture);
        lines.remote_parts = remote_parts;
        Some(lines)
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
            held: None,
        }
    }
}
