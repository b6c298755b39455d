//! Where a sum of exponentials along a line, S(z) = Σ cᵢ·exp(bᵢz), lies above each of some thresholds.
//!
//! The line is halved until a piece is short, or cannot hold a crossing. On a short piece S is taken
//! as Hermite's quintic. The exponentials at the pieces' ends serve all lines with one direction.

use crate::base::largest;
use crate::numeric::kernels::clamped_exp;
use crate::numeric::roots::Search;
use crate::routes::sampler::scheme::NODES;

/// The longest short piece.
const LONGEST: f64 = 2.0;
/// On a piece this short, in units of 1/b, the quintic is right to rounding.
const SHORTEST: f64 = 0.01;
/// A Newton step shorter than this share of a piece has an error that can be read from the curvature.
const MOST_LAST_STEP: f64 = 2e-3;
/// A term is held below e^this times the unit, so that a line's own factor cannot overflow it.
const LARGEST_TERM: f64 = 350.0;

/// At one point: the sum of the rising terms, that of the falling ones, S′ and S″.
type Sums = [f64; 4];

/// The lines with one direction. A line's terms are the pencil's, times factors of its own.
#[derive(Default)]
pub(super) struct Pencil {
    signs: Vec<f64>,
    logs: Vec<f64>,
    slopes: Vec<f64>,
    window: [f64; 2],
    short: f64,
    /// The largest |bᵢ|, and the error that a crossing may have.
    steepest: f64,
    tolerance: f64,
    /// For each point that has been visited, each term's part of its [`Sums`].
    parts: Vec<Sums>,
    /// For each point, the midpoints of the pieces on either side of it, or 0 if not yet visited.
    halves: Vec<[usize; 2]>,
}

/// One line's walk. Between crossings, S is above the first `rank` thresholds.
struct Walk<'a, F> {
    factors: &'a [f64],
    thresholds: &'a [f64],
    range: [f64; 2],
    rank: usize,
    /// Where S last rose above each threshold.
    entries: [f64; NODES],
    found: F,
}

impl Pencil {
    /// Starts on the terms `signs`·exp(`logs` + `slopes`·z), with crossings sought in `window` and
    /// located to about `tolerance`.
    pub fn reset(
        &mut self,
        signs: &[f64],
        logs: &[f64],
        slopes: &[f64],
        window: [f64; 2],
        tolerance: f64,
    ) {
        signs.clone_into(&mut self.signs);
        logs.clone_into(&mut self.logs);
        slopes.clone_into(&mut self.slopes);
        let steepest = largest(slopes.iter().map(|b| b.abs()));
        // On a piece of length h, the quintic moves a crossing by h·(bh)⁵/46080 at most, unless S is nearly level.
        self.short = ((46_080.0 * tolerance / LONGEST).powf(0.2) / steepest).min(LONGEST);
        (self.window, self.steepest, self.tolerance) = (window, steepest, tolerance);
        self.parts.clear();
        self.halves.clear();
        for z in window {
            self.visit(z);
        }
    }

    fn visit(&mut self, z: f64) {
        let terms = self.signs.iter().zip(&self.logs).zip(&self.slopes);
        self.parts.extend(terms.map(|((sign, log), b)| {
            let x = log + b * z;
            let term = sign * clamped_exp(if x < LARGEST_TERM { x } else { LARGEST_TERM });
            let rising = if sign * b > 0.0 { term } else { 0.0 };
            [rising, term - rising, term * b, term * b * b]
        }));
        self.halves.push([0, 0]);
    }

    fn sums(&self, point: usize, factors: &[f64]) -> Sums {
        let mut sums = [0.0; 4];
        for (part, factor) in self.parts[point * factors.len()..].iter().zip(factors) {
            for k in 0..4 {
                sums[k] += factor * part[k];
            }
        }
        sums
    }

    /// Reports each stretch of `range` on which S is above one of the ascending `thresholds`: the threshold's
    /// index and the stretch's ends. Outside the window, S stays on the side where it is.
    pub fn above(
        &mut self,
        factors: &[f64],
        thresholds: &[f64],
        range: [f64; 2],
        found: impl FnMut(usize, f64, f64),
    ) {
        let ends = [0, 1].map(|end| (self.window[end], self.sums(end, factors)));
        let mut walk = Walk {
            factors,
            thresholds,
            range,
            rank: 0,
            entries: [0.0; NODES],
            found,
        };
        walk.pass(ends[0].1[0] + ends[0].1[1], |_| range[0]);
        self.search(&mut walk, (0, 0), ends[0], ends[1]);
        walk.pass(f64::NEG_INFINITY, |_| range[1]);
    }

    /// Whether the quintic will do on a short piece. Where S is nearly level, as next to a floor, an
    /// error in S moves a crossing far, and the stretch between two crossings can be tiny.
    fn is_resolved(&self, (start, from): (f64, Sums), (end, to): (f64, Sums)) -> bool {
        let (h, bend) = (end - start, from[3].abs().max(to[3].abs()));
        let error = bend * h * h * (self.steepest * h).powi(4) * (1.0 / 46_080.0);
        let slope = from[2].abs().min(to[2].abs()) * f64::from(from[2] * to[2] > 0.0);
        let rounding = f64::EPSILON * (from[0].abs() + from[1].abs());
        error * bend.max(slope) < self.tolerance * slope * slope
            || error <= rounding
            || self.steepest * h < SHORTEST
    }

    /// Walks a piece. `half` says where its midpoint is kept.
    fn search<F: FnMut(usize, f64, f64)>(
        &mut self,
        walk: &mut Walk<F>,
        half: (usize, usize),
        from: (f64, Sums),
        to: (f64, Sums),
    ) {
        let (least, most) = (from.1[0] + to.1[1], to.1[0] + from.1[1]);
        let stays = (walk.thresholds.get(walk.rank)).is_none_or(|next| most <= *next)
            && (walk.rank == 0 || least > walk.thresholds[walk.rank - 1]);
        if stays || from.0 >= walk.range[1] {
        } else if to.0 <= walk.range[0] {
            walk.pass(to.1[0] + to.1[1], |_| to.0);
        } else if to.0 - from.0 <= self.short && self.is_resolved(from, to) {
            walk.interpolate(from, to, 0.5 * self.tolerance);
        } else {
            let z = 0.5 * (from.0 + to.0);
            if self.halves[half.0][half.1] == 0 {
                self.halves[half.0][half.1] = self.halves.len();
                self.visit(z);
            }
            let point = self.halves[half.0][half.1];
            let middle = (z, self.sums(point, walk.factors));
            self.search(walk, (point, 0), from, middle);
            self.search(walk, (point, 1), middle, to);
        }
    }
}

impl<F: FnMut(usize, f64, f64)> Walk<'_, F> {
    /// Moves on to where S is `value`, crossing each threshold on the way at `place`.
    fn pass(&mut self, value: f64, mut place: impl FnMut(f64) -> f64) {
        while (self.thresholds.get(self.rank)).is_some_and(|next| value > *next) {
            self.entries[self.rank] = place(self.thresholds[self.rank]).max(self.range[0]);
            self.rank += 1;
        }
        while self.rank > 0 && value <= self.thresholds[self.rank - 1] {
            self.rank -= 1;
            let exit = place(self.thresholds[self.rank]).min(self.range[1]);
            if self.entries[self.rank] < exit {
                (self.found)(self.rank, self.entries[self.rank], exit);
            }
        }
    }

    /// Walks a short piece, on which S turns once at most. Solving for a crossing may leave an error of `allowed`.
    fn interpolate(&mut self, (z, from): (f64, Sums), (end, to): (f64, Sums), allowed: f64) {
        let h = end - z;
        let (first, last) = (from[0] + from[1], to[0] + to[1]);
        let (c1, c2) = (h * from[2], 0.5 * h * h * from[3]);
        let rise = last - first - c1 - c2;
        let (slope, bend) = (h * to[2] - c1 - 2.0 * c2, h * h * to[3] - 2.0 * c2);
        let c3 = 10.0 * rise - 4.0 * slope + 0.5 * bend;
        let c4 = -15.0 * rise + 7.0 * slope - bend;
        let c5 = 6.0 * rise - 3.0 * slope + 0.5 * bend;
        let height = |u: f64| u * (c1 + u * (c2 + u * (c3 + u * (c4 + u * c5))));
        let slope = |u: f64| c1 + u * (2.0 * c2 + u * (3.0 * c3 + u * (4.0 * c4 + u * 5.0 * c5)));
        let most_bend = h * h * from[3].abs().max(to[3].abs());
        let mut start = (0.0, first);
        let mut walk_to = |end: (f64, f64)| {
            let sign = (end.1 - start.1).signum();
            self.pass(end.1, |threshold| {
                let chord = start.0 + (end.0 - start.0) * (threshold - start.1) / (end.1 - start.1);
                let nearer = chord - (height(chord) - (threshold - first)) / slope(chord);
                let is_inside = start.0 < nearer && nearer < end.0;
                // Away from a turning point, a second Newton step is nearly always enough.
                let rate = slope(nearer).recip();
                let step = (threshold - first - height(nearer)) * rate;
                let error = step * step * most_bend * rate.abs();
                if is_inside && step.abs() < MOST_LAST_STEP && h * error < allowed {
                    return z + h * (nearer + step);
                }
                let guess = if is_inside { nearer } else { chord };
                // Newton's last step is taken, so its error is about the square of this tolerance. A root
                // next to a turning point is further from that than the chord's is.
                let tolerance = 1e-4 * (chord - start.0).min(end.0 - chord);
                let search = Search::within(start.0, end.0).to(tolerance);
                let miss = |u| (sign * (height(u) - (threshold - first)), sign * slope(u));
                z + h * search.root(guess, miss).unwrap_or(guess)
            });
            start = end;
        };
        if from[2] * to[2] < 0.0 {
            let search = Search::within(0.0, 1.0).to(1e-9);
            let turn = search.secant(0.5, |u| to[2].signum() * slope(u));
            walk_to(turn.map_or((0.0, first), |u| (u, first + height(u))));
        }
        walk_to((1.0, last));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stretches(
        signs: &[f64],
        slopes: &[f64],
        factors: &[f64],
        thresholds: &[f64],
        range: [f64; 2],
    ) -> Vec<(usize, f64, f64)> {
        let (mut pencil, mut found) = (Pencil::default(), Vec::new());
        pencil.reset(signs, &vec![0.0; signs.len()], slopes, [-16.0, 16.0], 1e-9);
        pencil.above(factors, thresholds, range, |threshold, from, to| {
            found.push((threshold, from, to))
        });
        found
    }

    fn assert_near(found: &[(usize, f64, f64)], truth: &[(usize, f64, f64)]) {
        let near = |a: f64, b: f64| a == b || (a - b).abs() < 1e-7;
        let agree = |(a, b): (&(usize, f64, f64), &(usize, f64, f64))| {
            a.0 == b.0 && near(a.1, b.1) && near(a.2, b.2)
        };
        assert!(
            found.len() == truth.len() && found.iter().zip(truth).all(agree),
            "{found:?}"
        );
    }

    #[test]
    fn finds_three_crossings_of_a_signed_sum() {
        // With w = e^z, S − 6 = (w − 1)(w − 2)(w − 3).
        let find = |range| {
            stretches(
                &[1.0, -1.0, 1.0],
                &[3.0, 2.0, 1.0],
                &[1.0, 6.0, 11.0],
                &[6.0],
                range,
            )
        };
        let whole = [(0, 0.0, 2f64.ln()), (0, 3f64.ln(), f64::INFINITY)];
        assert_near(&find([f64::NEG_INFINITY, f64::INFINITY]), &whole);
        assert_near(
            &find([0.5, 2.0]),
            &[(0, 0.5, 2f64.ln()), (0, 3f64.ln(), 2.0)],
        );
    }

    #[test]
    fn finds_two_crossings_within_one_piece() {
        // S = −2·cosh(z − 0.03).
        let (factors, gap) = ([-0.03, 0.03].map(f64::exp), 1.000_05_f64.acosh());
        let found = stretches(
            &[-1.0; 2],
            &[1.0, -1.0],
            &factors,
            &[-2.0001, -1.9],
            [-9.0, 9.0],
        );
        assert_near(&found, &[(0, 0.03 - gap, 0.03 + gap)]);
    }
}
