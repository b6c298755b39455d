//! Adaptive integration of e^f, given f.
//!
//! Knowing the logarithm lets the integrator find a peak that is far narrower than its nodes'
//! spacing: f's slopes point to it. Each piece is first sampled by the Gauss–Kronrod rule. The
//! stretches that cannot matter are set aside with a bound, and a bump that dies out at both ends
//! goes to the trapezoid rule, which needs the fewest points for it.

use super::kronrod::{GAPS, POINTS, RULE};
use crate::base::LnEstimate;
use crate::numeric::kernels::exp_below;

const NOTHING: f64 = f64::NEG_INFINITY;
/// The most refinements of one integral. One that runs out reports the error that it reached.
const BUDGET: usize = 250;
/// The finest trapezoid rule that is tried on a bump.
const MOST_STEPS: usize = 128;
/// The most points that f is given at once.
pub(crate) const BATCH: usize = 32;

/// ln ∫ e^f from the first of the ascending `breaks` to the last, to a relative `tolerance`.
///
/// f may be −∞. Between two breaks it should be smooth, and any peak should show in f's slopes
/// from a twentieth of that distance away.
pub(crate) fn ln_integral(
    f: &mut dyn FnMut(f64) -> f64,
    breaks: &[f64],
    tolerance: f64,
) -> LnEstimate {
    ln_batch_integral(
        &mut |points| points.iter_mut().for_each(|x| *x = f(*x)),
        breaks,
        tolerance,
        false,
    )
}

/// Replaces each of up to [`BATCH`] ascending points by f there.
pub(crate) type Batch<'a> = dyn FnMut(&mut [f64]) + 'a;

/// Like [`ln_integral`], for an f that is quicker on many points at once.
///
/// If f is `even`, the breaks start at 0, and the integral takes in their mirror image too.
pub(crate) fn ln_batch_integral(
    f: &mut Batch<'_>,
    breaks: &[f64],
    tolerance: f64,
    even: bool,
) -> LnEstimate {
    let mut work = Integrator {
        f,
        tolerance,
        even,
        reach: 3.0 - tolerance.min(1e-3).ln() + 10.0 * tolerance,
        top: NOTHING,
        pieces: Vec::with_capacity(16),
    };
    for pair in breaks.windows(2).filter(|pair| pair[0] < pair[1]) {
        work.sample(pair[0], pair[1]);
    }
    let mut left = BUDGET;
    loop {
        let (total, worst) = work.total();
        if total.error <= work.goal() || left == 0 || work.pieces.is_empty() {
            return total.times(if even { std::f64::consts::LN_2 } else { 0.0 });
        }
        left -= 1;
        let piece = work.pieces.swap_remove(worst);
        work.refine(&piece);
    }
}

/// A stretch of the range, with its integral and that integral's error in units of e^`scale`.
struct Piece {
    from: f64,
    to: f64,
    scale: f64,
    value: f64,
    error: f64,
    /// How high f can be around the Kronrod nodes, unless the piece was only bounded or was summed as a bump.
    ceilings: Option<[f64; POINTS + 1]>,
}

struct Integrator<'a> {
    f: &'a mut Batch<'a>,
    tolerance: f64,
    even: bool,
    /// How far below `top` f must be for a stretch to be set aside.
    reach: f64,
    /// The largest value of f seen so far.
    top: f64,
    pieces: Vec<Piece>,
}

impl Integrator<'_> {
    /// The tolerance, or the rounding in f where that is larger.
    fn goal(&self) -> f64 {
        self.tolerance
            .max(2.0 * f64::EPSILON * self.top.abs().min(1e300))
    }

    /// The integral so far, and which piece adds most to its error.
    fn total(&self) -> (LnEstimate, usize) {
        if self.top == NOTHING {
            return (LnEstimate::ZERO, 0);
        }
        let highest = self
            .pieces
            .iter()
            .enumerate()
            .max_by(|a, b| a.1.scale.total_cmp(&b.1.scale));
        if let Some((index, piece)) = highest.filter(|(_, piece)| piece.scale > self.top + 500.0) {
            return (LnEstimate::new(self.top, piece.scale - self.top), index);
        }
        let (mut value, mut error, mut worst) = (0.0, 0.0, (0, -1.0));
        for (index, piece) in self.pieces.iter().enumerate() {
            let unit = (piece.scale - self.top).exp();
            value += unit * piece.value;
            error += unit * piece.error;
            if unit * piece.error > worst.1 {
                worst = (index, unit * piece.error);
            }
        }
        // The sample that set `top` may have been left behind in a refinement.
        let value = value.max(1e-30 * error).max(f64::MIN_POSITIVE);
        (
            LnEstimate::new(self.top + value.ln(), (error / value).ln_1p()),
            worst.0,
        )
    }

    /// Replaces the points by f there, and returns the largest value.
    fn evaluate(&mut self, points: &mut [f64]) -> f64 {
        (self.f)(points);
        let mut peak = NOTHING;
        for value in points {
            // The comparisons are such that NaN becomes −∞.
            *value = if *value > NOTHING { *value } else { NOTHING };
            peak = if *value > peak { *value } else { peak };
        }
        self.top = self.top.max(peak);
        peak
    }

    fn sample(&mut self, from: f64, to: f64) {
        let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
        let mut samples = RULE.map(|row| middle + half * row[0]);
        let peak = self.evaluate(&mut samples);
        if peak == NOTHING {
            return;
        }
        let mut heights = samples;
        exp_below(&mut heights, peak);
        let (kronrod, gauss) = heights
            .iter()
            .zip(&RULE)
            .fold((0.0, 0.0), |sums, (height, row)| {
                (sums.0 + row[1] * height, sums.1 + row[2] * height)
            });
        let ceilings = ceilings(&samples);
        let ceiling = ceilings
            .iter()
            .fold(peak, |most, &next| if next > most { next } else { most });
        let (scale, value, error) = if ceiling > peak + 3.0 {
            (ceiling, kronrod * (peak - ceiling).exp(), 2.0)
        } else {
            (
                peak,
                kronrod,
                kronrod * finer_error((kronrod - gauss).abs() / kronrod),
            )
        };
        self.pieces.push(Piece {
            from,
            to,
            scale,
            value: half * value,
            error: half * error,
            ceilings: Some(ceilings),
        });
    }

    fn refine(&mut self, piece: &Piece) {
        let Some(ceilings) = &piece.ceilings else {
            return self.bisect(piece.from, piece.to);
        };

        let cutoff = self.top - self.reach;
        let (middle, half) = (0.5 * (piece.from + piece.to), 0.5 * (piece.to - piece.from));
        let edge = |i: usize| match i {
            0 => piece.from,
            _ if i > POINTS => piece.to,
            _ => middle + half * RULE[i - 1][0],
        };
        if ceilings.iter().all(|&ceiling| ceiling < cutoff) {
            return self.bisect(piece.from, piece.to);
        }
        let mut start = 0;
        for run in ceilings.chunk_by(|a, b| (*a < cutoff) == (*b < cutoff)) {
            let end = start + run.len();
            let (from, to) = (edge(start), edge(end));
            if run[0] < cutoff {
                self.pieces.push(Piece {
                    from,
                    to,
                    scale: run.iter().copied().fold(NOTHING, f64::max),
                    value: 0.0,
                    error: to - from,
                    ceilings: None,
                });
            } else if !((start > 0 || self.mirrored(from))
                && end <= POINTS
                && run.len() > 3
                && self.bump(from, to))
            {
                if to - from > 0.6 * half {
                    self.bisect(from, to);
                } else {
                    self.sample(from, to);
                }
            }
            start = end;
        }
    }

    fn bisect(&mut self, from: f64, to: f64) {
        let middle = 0.5 * (from + to);
        self.sample(from, middle);
        self.sample(middle, to);
    }

    fn mirrored(&self, at: f64) -> bool {
        self.even && at == 0.0
    }

    /// Tries the trapezoid rule on a stretch whose ends are negligible, or mirror f.
    fn bump(&mut self, from: f64, to: f64) -> bool {
        let scale = self.top;
        let mirrored = self.mirrored(from);
        let mut steps = if mirrored { BATCH / 2 } else { BATCH };
        let mut heights = [0.0; BATCH];
        let mut sum_at = |work: &mut Self, count: usize, first: f64, step: f64| {
            let heights = &mut heights[..count];
            heights
                .iter_mut()
                .enumerate()
                .for_each(|(i, x)| *x = first + step * i as f64);
            work.evaluate(heights);
            exp_below(heights, scale);
            heights[0] *= if first == from { 0.5 } else { 1.0 };
            heights.chunks_exact(2).fold([0.0; 2], |sums, pair| {
                [sums[0] + pair[0], sums[1] + pair[1]]
            })
        };
        let [mut old, mut new] = sum_at(self, steps, from, (to - from) / steps as f64);
        while self.top < scale + 50.0 {
            let step = (to - from) / steps as f64;
            let (value, coarse) = ((old + new) * step, 2.0 * old * step);
            let gap = (value - coarse).abs() / value;
            let error = finer_error(gap);
            if error <= 0.5 * self.goal() {
                self.pieces.push(Piece {
                    from,
                    to,
                    scale,
                    value,
                    error: value * error,
                    ceilings: None,
                });
                return true;
            }
            if steps == MOST_STEPS || (steps == MOST_STEPS / 2 && gap > 1e-3) {
                break;
            }
            let halfway = |start: usize| {
                sum_at(
                    self,
                    steps.min(BATCH),
                    from + step * (start as f64 + 0.5),
                    step,
                )
            };
            (old, new) = (old + new, (0..steps).step_by(BATCH).flat_map(halfway).sum());
            steps *= 2;
        }
        false
    }
}

/// The relative error of the finer of two rules that are `gap` apart. The power is QUADPACK's;
/// the floor covers a small feature that neither rule resolves.
pub(crate) fn finer_error(gap: f64) -> f64 {
    gap * (2800.0 * gap.sqrt()).clamp(0.01, 1.0)
}

/// How high f can rise in each gap between the nodes, and between them and the ends, if it is
/// concave where it peaks.
fn ceilings(samples: &[f64; POINTS]) -> [f64; POINTS + 1] {
    // Gap i lies before node i. A slope that is missing, or involves −∞, bounds nothing.
    let (mut from_left, mut from_right) =
        ([f64::INFINITY; POINTS + 1], [f64::INFINITY; POINTS + 1]);
    for i in 1..POINTS {
        let slope = (samples[i] - samples[i - 1]) * (1.0 / GAPS[i]);
        if slope.is_finite() {
            from_left[i + 1] = samples[i] + slope * GAPS[i + 1];
            from_right[i - 1] = samples[i - 1] - slope * GAPS[i - 1];
        }
    }
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    std::array::from_fn(|gap| {
        let seen = larger(samples[gap.saturating_sub(1)], samples[gap.min(POINTS - 1)]);
        let bound = -larger(-from_left[gap], -from_right[gap]);
        if bound < f64::INFINITY {
            larger(bound, seen)
        } else {
            seen
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::special::{ln_add, ln_phi};

    #[test]
    fn finds_peaks_of_any_width() {
        for width in [1.0, 1e-2, 1e-5] {
            let bump = |x: f64, at: f64| ln_phi((x - at) / width) - f64::ln(width);
            let both = ln_integral(
                &mut |x| ln_add(bump(x, 0.123), bump(x, -17.0)) - 900.0,
                &[-40.0, 30.0],
                1e-12,
            );
            let miss = (both.ln + 900.0 - 2f64.ln()).abs();
            assert!(miss < 1e-12 + 1e-15 / width, "width {width}: {both:?}");
        }
    }

    #[test]
    fn integrates_a_steep_edge_and_nothing() {
        let edge = ln_integral(&mut |x| -1e6 * x, &[0.0, 1.0], 1e-13);
        assert!((edge.ln - 1e-6f64.ln()).abs() < 1e-13);
        assert_eq!(
            ln_integral(&mut |_| NOTHING, &[0.0, 1.0], 1e-9),
            LnEstimate::ZERO
        );
    }
}
