//! The density of ln T for two or three terms, by the trapezoid rule over the differences of their s.
//!
//! The integrand is analytic, so the rule's error falls like e^(−c/step). The lattice is filled
//! outwards from the integrand's peaks until it dies away. Its three cosets are each a coarser rule,
//! and their disagreement gives the error.

use std::collections::{BTreeSet, VecDeque};

use super::Copula;
use super::scores::Scores;
use crate::base::{LnEstimate, Sorting, ascending, largest, ln_sum};
use crate::law::Tabulated;
use crate::law::table::Accuracy;
use crate::numeric::minimise::nelder_mead;
use crate::routes::sampler::Population;

/// The most points of one lattice, and the most steps that are tried for one value.
const MOST_POINTS: usize = 60_000;
const MOST_TRIES: usize = 16;
/// The error of the fitted scores and of the root-finding.
const LEAST_ERROR: f64 = 1e-8;
/// Below this log density, this error is enough.
const FAR_TAILS: (f64, f64) = (-20.0, 3e-5);
/// The moves to a point's neighbours: one term's s up or down. Two terms use the first two.
const MOVES: [[i64; 2]; 6] = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1]];
/// The trials, for each dimension, in which a peak is found well enough to start a lattice from.
const CLIMB: usize = 25;

/// The sᵢ up to a common constant, with the last term's at 0. With two terms the third entry is unused.
type Point<T> = [T; 3];

#[derive(Clone, Copy)]
struct Peak {
    place: Point<f64>,
    /// The last term's s at the crossing.
    last: f64,
    ln_height: f64,
}

/// The law of T, from the lattice's densities.
pub(super) fn tabulate(copula: &Copula, accuracy: Accuracy) -> Option<Tabulated> {
    let draws = ascending(copula.draws(64));
    let (median, spread) = (draws[32], 0.5 * (draws[53] / draws[10]).ln());
    let mut lattice = Lattice {
        copula,
        scores: Scores::new(copula.generator),
        fineness: 6.0,
    };
    let mut last = 0.0;
    let mut density = |y: f64, allowed: f64| {
        let least = FAR_TAILS.1 * f64::from(last < FAR_TAILS.0);
        let found = lattice.density(median.ln() + y, allowed.max(least));
        last = found.ln;
        found
    };
    Tabulated::fit(0.0, median, &mut density, spread, accuracy)
}

struct Lattice<'a> {
    copula: &'a Copula,
    scores: Scores,
    /// The step times ln(3/gap) of the last lattice, which predicts the next.
    fineness: f64,
}

impl Lattice<'_> {
    fn count(&self) -> usize {
        self.copula.each.len()
    }

    /// The integrand at a place, starting the search for the last term's s from `guess`.
    fn height(&mut self, place: Point<f64>, z: f64, guess: f64) -> Peak {
        let offsets = &place[..self.count()];
        let (last, slope) =
            self.scores
                .cross(&self.copula.each, offsets, z, guess, LEAST_ERROR.powi(2));
        let total = ln_sum(offsets.iter().copied());
        let ln_proportions: f64 = offsets.iter().map(|s| s - total).sum();
        let ln_height =
            self.copula.derivatives[1].ln_scaled(last + total) + ln_proportions - (-slope).ln();
        Peak {
            place,
            last,
            ln_height: ln_height.max(f64::NEG_INFINITY),
        }
    }

    /// Climbs from equal sᵢ, and from each kind of term making the sum alone.
    fn peaks(&mut self, z: f64) -> Vec<Peak> {
        let (each, generator) = (&self.copula.each, self.copula.generator);
        let (n, typical) = (self.count(), generator.ln_inverse(0.0));
        let mut starts = vec![[typical; 3]];
        for (i, term) in each.iter().enumerate() {
            if z > term.mu && (n == 2 || i == 0 || *term != each[i - 1]) {
                let mut start = [typical; 3];
                start[i] = generator.ln_inverse((z - term.mu) / term.sigma);
                starts.push(start);
            }
        }
        let climb = |start: Point<f64>| {
            let place = start.map(|s| s - start[n - 1]);
            let mut best = self.height(place, z, start[n - 1]);
            let mut depth = |free: &[f64]| {
                let place = std::array::from_fn(|i| *free.get(i).unwrap_or(&0.0));
                let next = self.height(place, z, best.last);
                best = std::cmp::max_by(next, best, |a, b| a.ln_height.total_cmp(&b.ln_height));
                -next.ln_height
            };
            nelder_mead(&mut depth, &place[..n - 1], &[2.0; 2], CLIMB * (n - 1));
            best
        };
        starts.into_iter().map(climb).collect()
    }

    /// The log density at z. The step is refined until the error is within `goal`, or the lattice too large.
    fn density(&mut self, z: f64, goal: f64) -> LnEstimate {
        let (peaks, goal) = (&self.peaks(z), goal.max(2.0 * LEAST_ERROR));
        let wanted = 0.7 * (goal / 6.0).powf(2.0 / 3.0).min(goal / 0.02);
        let mut step = self.fineness / (3.0 / wanted).ln();
        let mut best = LnEstimate::new(f64::NEG_INFINITY, f64::INFINITY);
        for _ in 0..MOST_TRIES {
            let Some((value, gap)) = self.fill(z, peaks, step, 5.0 - goal.ln()) else {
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
            if best.error <= goal || gap < wanted || !value.ln.is_finite() {
                break;
            }
            step *= fitting.min(0.9);
        }
        best
    }

    /// The rule over the points within e^−`reach` of the highest, and the cosets' relative gap.
    fn fill(&mut self, z: f64, peaks: &[Peak], step: f64, reach: f64) -> Option<(LnEstimate, f64)> {
        let mut top = largest(peaks.iter().map(|peak| peak.ln_height)).max(f64::MIN);
        // Each point comes with a guess at the last term's s.
        let starts = peaks.iter().filter(|peak| peak.ln_height > top - reach);
        let nearest = |peak: &Peak| (peak.place.map(|s| (s / step).round() as i64), peak.last);
        let mut queue = VecDeque::from_iter(starts.map(nearest));
        let (mut seen, mut parts, mut highest) = (BTreeSet::new(), Vec::new(), f64::MIN);
        while let Some((point, last)) = queue.pop_front() {
            let (point @ [a, b, _], copies, moved) = self.canonical(point);
            if !seen.insert((a, b)) {
                continue;
            } else if parts.len() == MOST_POINTS {
                return None;
            }
            let here = self.height(
                point.map(|i| step * i as f64),
                z,
                last + step * moved as f64,
            );
            highest = highest.max(here.ln_height);
            top = top.max(highest);
            let (coset, inside) = ((a + b).rem_euclid(3) as usize, here.ln_height > top - reach);
            parts.push((here.ln_height, copies, coset, inside));
            let moves = MOVES[..4 * self.count() - 6].iter().filter(|_| inside);
            queue.extend(moves.map(|[up, across]| ([a + up, b + across, 0], here.last)));
        }
        let (mut cosets, mut boundary) = ([0.0; 3], 0.0);
        for (ln_height, copies, coset, inside) in parts {
            let part = copies * (ln_height - highest).exp();
            cosets[coset] += part;
            boundary += if inside { 0.0 } else { part };
        }
        let total: f64 = cosets.iter().sum();
        let gap = largest(cosets.map(|coset| (3.0 * coset / total - 1.0).abs())).max(0.0);
        let ln = highest + total.ln() + (self.count() - 1) as f64 * step.ln();
        // A lattice that straddles a peak without seeing it is as bad as can be.
        let gap = if highest < top - 5.0 { 2.0 } else { gap };
        let error = 3.0 * boundary / total + 20.0 * (-reach).exp();
        Some((LnEstimate::new(ln, error), gap))
    }

    /// The point that stands for all those that swapping equal terms gives, how many they are, and
    /// how far the last term's s moved.
    fn canonical(&self, mut point: Point<i64>) -> (Point<i64>, f64, i64) {
        let terms = &self.copula.each;
        let equal = match terms.len() {
            3 if terms[0] == terms[2] => 0..3,
            3 if terms[0] == terms[1] => 0..2,
            3 if terms[1] == terms[2] => 1..3,
            _ => return (point, 1.0, 0),
        };
        let group = &mut point[equal];
        group.order_by(Ord::cmp);
        let ties = group.windows(2).filter(|pair| pair[0] == pair[1]).count();
        let copies = match (group.len(), ties) {
            (3, 0) => 6.0,
            (3, 1) => 3.0,
            (2, 0) => 2.0,
            _ => 1.0,
        };
        (point.map(|i| i - point[2]), copies, point[2])
    }
}
