//! A mixture for a tail that any of several wide terms can reach alone, with a family for each.
//!
//! All lines have one direction, on which every such term rises. A line's value is then a smooth
//! function of the point that was drawn, and mostly of how far the family's own term has jumped.

use nalgebra::DVector;

use super::family::{Family, Path, allot, mirror_onto};
use super::proposal::Tail;
use super::ways::Way;
use crate::base::{largest, ln_sum, place_of_largest};
use crate::numeric::special::{ln_norm_cdf, norm_cdf};
use crate::routes::sampler::RemotePart;

/// Jumps of single terms get lines if together they make up this share of the tail's rough mass.
const JUMPS_SHARE: f64 = 0.2;
/// A jump with a smaller share than this gets no lines of its own.
const LEAST_JUMP: f64 = 1e-6;
/// The lines' direction suits every jump that has at least this share of the likeliest one's chance.
const MAJOR_JUMP: f64 = 0.1;
/// The other terms help a jump, so its proposal goes only this share of the way.
const SHORT_OF_JUMP: f64 = 0.87;

/// The families for a tail whose mass is roughly e^`ln_mass`. `None` if jumps do not make much of it.
pub(super) fn families(tail: Tail, ln_mass: f64) -> Option<Vec<Family>> {
    let ln_share = |&(_, score): &(usize, f64)| ln_norm_cdf(-score) - ln_mass;
    let mut jumps = tail.jumps();
    jumps.retain(|jump| jump.1 > 0.0 && ln_share(jump) > LEAST_JUMP.ln());
    let ln_shares: Vec<f64> = jumps.iter().map(ln_share).collect();
    if jumps.len() < 2 || ln_sum(&ln_shares) < JUMPS_SHARE.ln() {
        return None;
    }
    let axis = |&(term, _): &(usize, f64)| tail.factors.loadings.row(term).transpose().normalize();
    let axes: Vec<DVector<f64>> = jumps.iter().map(axis).collect();
    let major = ln_shares.partition_point(|ln| *ln >= ln_shares[0] + MAJOR_JUMP.ln());
    let direction = between(&axes[..major])?;
    let allotted = allot(ln_shares.into_iter(), 0.0);
    let family = |k: usize| Family {
        path: Path::Parallel(direction.clone()),
        mean: &axes[k] * (SHORT_OF_JUMP * jumps[k].1),
        scales: DVector::repeat(direction.len(), 1.0),
        mirror: mirror_onto(across(&axes[k], &direction)),
        distance: jumps[k].1,
        plane: 0.0,
        share: allotted[k],
    };
    Some((0..jumps.len()).map(family).collect())
}

/// A way into the tail, as the lines of the nearest of these families meet it.
pub(super) fn as_remote_part(way: &Way, families: &[Family]) -> RemotePart {
    let chance = |family: &Family| {
        let offset = across(&(&way.proposal.mean - &family.mean), family.vector());
        family.share * norm_cdf(-offset.norm())
    };
    RemotePart {
        share: way.ln_share.exp(),
        chance: largest(families.iter().map(chance)),
    }
}

/// The part of a vector at right angles to a unit `direction`.
fn across(vector: &DVector<f64>, direction: &DVector<f64>) -> DVector<f64> {
    vector - direction * direction.dot(vector)
}

/// The unit vector whose widest angle to any of the unit `axes` is least, roughly. It points to the
/// shortest vector in their convex hull, which Frank and Wolfe's steps approach. `None` if that is 0.
fn between(axes: &[DVector<f64>]) -> Option<DVector<f64>> {
    const STEPS: usize = 60;
    let mut point = axes.iter().sum::<DVector<f64>>() / axes.len() as f64;
    for _ in 0..STEPS {
        let farthest = place_of_largest(0..axes.len(), |k| -axes[k].dot(&point))?;
        let step = &axes[farthest] - &point;
        let length = -point.dot(&step) / step.norm_squared().max(f64::MIN_POSITIVE);
        point.axpy(length.clamp(0.0, 1.0), &step, 1.0);
    }
    point.try_normalize(1e-3)
}
