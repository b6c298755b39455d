//! The density for two or three terms, by the trapezoid rule over the differences of their levels.
//!
//! The integrand is analytic, so the rule's error falls like e^(−c/step). The lattice is flooded
//! outward from the integrand's peaks until it dies away. Its three cosets are each a coarser rule,
//! and their disagreement bounds the error.

use std::collections::{BTreeSet, VecDeque};

use super::joint::Joint;
use crate::numeric::special::ln_sum;
use crate::routes::sampler::profile::{Nodes, Noisy, Reading, Surveyor};

/// The most points of one flood, and the most steps that are tried for one value.
const MOST_POINTS: usize = 60_000;
const MOST_TRIES: usize = 16;
const SCOUTING_GOAL: f64 = 0.02;
/// The share of a goal that the rule may use: interpolation and division by the mass add to it.
const SHARE_OF_GOAL: f64 = 0.12;
/// The error of the fitted scores and of the root-finding.
const LEAST_ERROR: f64 = 1e-8;

/// Levels up to a common constant, with the last term's at 0. With two terms the third entry is unused.
type Point<T> = [T; 3];

#[derive(Clone, Copy)]
struct Peak {
    place: Point<f64>,
    /// The last term's level at the crossing.
    level: f64,
    ln_height: f64,
}

pub(super) struct Lattice {
    joint: Joint,
    /// The step times ln(3/gap) of the last flood, which predicts the next.
    fineness: f64,
    /// The peaks at the nodes that were scouted, and the values there.
    scouted: Vec<(Vec<Peak>, Noisy)>,
}

impl Surveyor for Lattice {
    fn scout(&mut self, nodes: &Nodes) -> Reading {
        self.scouted.clear();
        nodes.map(|z| {
            let peaks = self.peaks(z);
            let value = self.density(z, &peaks, SCOUTING_GOAL);
            self.scouted.push((peaks, value));
            value
        })
    }

    fn measure(&mut self, nodes: &Nodes, goals: &Nodes) -> Reading {
        // Interpolation spreads each node's error over the panel.
        let strictest = goals.iter().copied().fold(f64::INFINITY, f64::min);
        let scouted = std::mem::take(&mut self.scouted);
        std::array::from_fn(|i| {
            let ((peaks, value), goal) =
                (&scouted[i], SHARE_OF_GOAL * goals[i].min(2.0 * strictest));
            if value.bias <= goal {
                *value
            } else {
                self.density(nodes[i], peaks, goal.max(2.0 * LEAST_ERROR))
            }
        })
    }
}

impl Lattice {
    pub fn new(joint: Joint) -> Self {
        Self {
            joint,
            fineness: 6.0,
            scouted: Vec::new(),
        }
    }

    fn count(&self) -> usize {
        self.joint.terms.len()
    }

    /// The integrand at a place, starting the search for the last term's level from `guess`.
    fn height(&mut self, place: Point<f64>, z: f64, guess: f64) -> Peak {
        let n = self.count();
        let total = ln_sum(place[..n].iter().copied());
        let offsets = place.map(|level| level - total);
        let Some((radius, slope)) = self.joint.cross(&offsets[..n], z, guess + total) else {
            return Peak {
                place,
                level: guess,
                ln_height: f64::NEG_INFINITY,
            };
        };
        let ln_height =
            self.joint.radial.ln_scaled(radius) + offsets[..n].iter().sum::<f64>() - slope.ln();
        Peak {
            place,
            level: radius - total,
            ln_height: ln_height.max(f64::NEG_INFINITY),
        }
    }

    /// Climbs from equal levels, and from each kind of term making the sum alone.
    fn peaks(&mut self, z: f64) -> Vec<Peak> {
        let (n, typical) = (self.count(), self.joint.generator.level(0.0));
        let mut starts = vec![[typical; 3]];
        for i in 0..n {
            let Joint { terms, .. } = &self.joint;
            if z > terms[i].mu && (n == 2 || i == 0 || terms[i] != terms[i - 1]) {
                starts.push(std::array::from_fn(|j| {
                    if i == j {
                        self.joint.level_of(i, z)
                    } else {
                        typical
                    }
                }));
            }
        }
        starts
            .iter()
            .map(|start| self.climb(start.map(|level| level - start[n - 1]), z, start[n - 1]))
            .collect()
    }

    /// A compass search, to well within the finest step that a flood will use.
    fn climb(&mut self, place: Point<f64>, z: f64, guess: f64) -> Peak {
        let (mut best, mut stride) = (self.height(place, z, guess), 2.0);
        for _ in 0..400 {
            let (from, mut lowest) = (best, f64::INFINITY);
            for shift in self.shifts() {
                let next = self.height(
                    std::array::from_fn(|i| from.place[i] + stride * shift[i] as f64),
                    z,
                    from.level,
                );
                lowest = lowest.min(next.ln_height);
                best = if next.ln_height > best.ln_height {
                    next
                } else {
                    best
                };
            }
            let gain = best.ln_height - from.ln_height;
            if gain > 1e-6 {
                stride *= 2.0;
            } else if lowest > from.ln_height - 2.0 || stride < 1e-9 {
                break;
            } else {
                stride *= 0.25;
            }
        }
        best
    }

    /// The moves to a point's neighbours: one term's level up or down.
    fn shifts(&self) -> &'static [Point<i64>] {
        &[
            [1, 0, 0],
            [-1, 0, 0],
            [0, 1, 0],
            [0, -1, 0],
            [1, 1, 0],
            [-1, -1, 0],
        ][..if self.count() == 2 { 2 } else { 6 }]
    }

    /// Refines the step until the error is within `goal`, or the lattice too large.
    fn density(&mut self, z: f64, peaks: &[Peak], goal: f64) -> Noisy {
        let wanted = 0.7 * (goal / 6.0).powf(2.0 / 3.0).min(goal / 0.02);
        let mut step = self.fineness / (3.0 / wanted).ln();
        let mut best = Noisy::certain(f64::NEG_INFINITY, f64::INFINITY);
        for _ in 0..MOST_TRIES {
            let Some((value, gap)) = self.flood(z, peaks, step, 5.0 - goal.ln()) else {
                if best.ln.is_finite() {
                    break;
                }
                step *= 2.5;
                continue;
            };
            // The whole lattice is √3 times as fine as a coset, so its error is about gap^√3. The
            // linear term allows for a small feature that is sharper than the rest.
            best = value.widened(LEAST_ERROR + 3.0 * gap.powf(1.5) + 0.01 * gap);
            let fitting = ((3.0 / gap).ln() / (3.0 / wanted).ln()).clamp(0.3, 1.5);
            self.fineness = step * fitting * (3.0 / wanted).ln();
            if best.bias <= goal || gap < wanted || !value.ln.is_finite() {
                break;
            }
            step *= fitting.min(0.9);
        }
        best
    }

    /// The rule over the points within e^−`reach` of the highest, and the cosets' relative gap.
    fn flood(&mut self, z: f64, peaks: &[Peak], step: f64, reach: f64) -> Option<(Noisy, f64)> {
        let mut top = peaks
            .iter()
            .fold(f64::MIN, |top, peak| top.max(peak.ln_height));
        let (mut seen, mut queue) = (BTreeSet::new(), VecDeque::new());
        let mut visit = |queue: &mut VecDeque<_>,
                         (point, copies, moved): (Point<i64>, f64, i64),
                         level: f64| {
            if seen.insert((point[0], point[1])) {
                queue.push_back((point, copies, level + step * moved as f64));
            }
        };
        for peak in peaks.iter().filter(|peak| peak.ln_height > top - reach) {
            visit(
                &mut queue,
                self.canonical(peak.place.map(|level| (level / step).round() as i64)),
                peak.level,
            );
        }
        let (mut parts, mut highest) = (Vec::new(), f64::MIN);
        while let Some((point, copies, guess)) = queue.pop_front() {
            let here = self.height(point.map(|i| step * i as f64), z, guess);
            highest = highest.max(here.ln_height);
            top = top.max(highest);
            let inside = here.ln_height > top - reach;
            parts.push((
                here.ln_height,
                copies,
                (point[0] + point[1]).rem_euclid(3) as usize,
                inside,
            ));
            for shift in self.shifts().iter().filter(|_| inside) {
                visit(
                    &mut queue,
                    self.canonical(std::array::from_fn(|i| point[i] + shift[i])),
                    here.level,
                );
            }
            if parts.len() > MOST_POINTS {
                return None;
            }
        }
        let (mut cosets, mut shore) = ([0.0; 3], 0.0);
        for (ln_height, copies, coset, inside) in parts {
            let part = copies * (ln_height - highest).exp();
            cosets[coset] += part;
            shore += if inside { 0.0 } else { part };
        }
        let total: f64 = cosets.iter().sum();
        let gap = cosets.iter().fold(0.0, |gap: f64, coset| {
            gap.max((3.0 * coset / total - 1.0).abs())
        });
        let ln = highest + total.ln() + (self.count() - 1) as f64 * step.ln();
        // A lattice that straddles a peak without seeing it is as bad as can be.
        let gap = if highest < top - 5.0 { 2.0 } else { gap };
        Some((
            Noisy::certain(ln, 3.0 * shore / total + 20.0 * (-reach).exp()),
            gap,
        ))
    }

    /// The point that stands for all those that swapping equal terms gives, how many they are, and
    /// how far the last term's level moved.
    fn canonical(&self, mut point: Point<i64>) -> (Point<i64>, f64, i64) {
        let terms = &self.joint.terms;
        let equal = match terms.len() {
            3 if terms[0] == terms[2] => 0..3,
            3 if terms[0] == terms[1] => 0..2,
            3 if terms[1] == terms[2] => 1..3,
            _ => return (point, 1.0, 0),
        };
        let group = &mut point[equal];
        group.sort_by(Ord::cmp);
        let copies = match (
            group.len(),
            group.windows(2).filter(|pair| pair[0] == pair[1]).count(),
        ) {
            (3, 0) => 6.0,
            (3, 1) => 3.0,
            (2, 0) => 2.0,
            _ => 1.0,
        };
        (point.map(|i| i - point[2]), copies, point[2])
    }
}
