//! Adaptive integration of e^f, given f.
//!
//! Knowing the logarithm lets the integrator find a peak that is far narrower than its nodes'
//! spacing: f's slopes point to it. Each piece is first sampled by the Gauss–Kronrod rule. The
//! stretches that cannot matter are set aside with a bound, and a bump that dies out at both ends
//! goes to the trapezoid rule, which needs the fewest points for it.

use super::kronrod::{GAPS, POINTS, RULE};
use crate::base::{LnEstimate, ascending, largest, place_of_largest};
use crate::numeric::kernels::exp_below;

const NOTHING: f64 = f64::NEG_INFINITY;
/// The most refinements of one integral. One that runs out reports the error that it reached.
const BUDGET: usize = 250;
/// The finest trapezoid rule that is tried on a bump.
const MOST_STEPS: usize = 128;
/// The most points that f is given at once.
pub(crate) const BATCH: usize = 32;

/// `from`, the marks between it and `to` in order, and `to`.
pub(crate) fn breaks(from: f64, to: f64, marks: impl Iterator<Item = f64>) -> Vec<f64> {
    let inner = ascending(marks.filter(|&mark| from < mark && mark < to));
    [&[from], inner.as_slice(), &[to]].concat()
}

/// ln ∫ e^f from the first of the ascending `breaks` to the last, to a relative `tolerance`.
///
/// f may be −∞. Between two breaks it should be smooth, and any peak should show in f's slopes
/// from a twentieth of that distance away.
pub(crate) fn ln_integral(
    f: &mut dyn FnMut(f64) -> f64,
    breaks: &[f64],
    tolerance: f64,
) -> LnEstimate {
    let mut each = |points: &mut [f64]| points.iter_mut().for_each(|x| *x = f(*x));
    ln_batch_integral(&mut each, breaks, tolerance, false)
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

/// How high f can be in each gap between the Kronrod nodes, and between them and the ends.
type Ceilings = [f64; POINTS + 1];

/// A stretch of the range, with its integral and that integral's error in units of e^`scale`.
struct Piece {
    span: [f64; 2],
    scale: f64,
    value: f64,
    error: f64,
    /// `None` if the piece was only bounded, or was summed as a bump.
    ceilings: Option<Ceilings>,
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
        let scale = |index: usize| self.pieces[index].scale;
        let highest = place_of_largest(0..self.pieces.len(), scale);
        if let Some(index) = highest.filter(|&index| scale(index) > self.top + 500.0) {
            return (LnEstimate::new(self.top, scale(index) - self.top), index);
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
        let total = LnEstimate::new(self.top + value.ln(), (error / value).ln_1p());
        (total, worst.0)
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
        let (mut kronrod, mut gauss) = (0.0, 0.0);
        for (height, row) in heights.iter().zip(&RULE) {
            (kronrod, gauss) = (kronrod + row[1] * height, gauss + row[2] * height);
        }
        let ceilings = ceilings(&samples);
        let (scale, value, error) = match largest(ceilings) {
            ceiling if ceiling > peak + 3.0 => (ceiling, kronrod * (peak - ceiling).exp(), 2.0),
            _ => (
                peak,
                kronrod,
                kronrod * finer_error((1.0 - gauss / kronrod).abs()),
            ),
        };
        self.keep(
            [from, to],
            scale,
            [half * value, half * error],
            Some(ceilings),
        );
    }

    fn keep(&mut self, span: [f64; 2], scale: f64, sums: [f64; 2], ceilings: Option<Ceilings>) {
        let [value, error] = sums;
        self.pieces.push(Piece {
            span,
            scale,
            value,
            error,
            ceilings,
        });
    }

    fn refine(&mut self, piece: &Piece) {
        let ([low, high], cutoff) = (piece.span, self.top - self.reach);
        let Some(ceilings) = piece.ceilings.filter(|all| largest(all) >= cutoff) else {
            return self.bisect(low, high);
        };
        let (middle, half) = (0.5 * (low + high), 0.5 * (high - low));
        let edge = |i: usize| match i {
            0 => low,
            _ if i > POINTS => high,
            _ => middle + half * RULE[i - 1][0],
        };
        let mut start = 0;
        for run in ceilings.chunk_by(|a, b| (*a < cutoff) == (*b < cutoff)) {
            let end = start + run.len();
            let (from, to) = (edge(start), edge(end));
            let is_bump = (start > 0 || self.mirrored(from)) && end <= POINTS && run.len() > 3;
            if run[0] < cutoff {
                self.keep([from, to], largest(run), [0.0, to - from], None);
            } else if !(is_bump && self.bump(from, to)) {
                match to - from > 0.6 * half {
                    true => self.bisect(from, to),
                    false => self.sample(from, to),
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
            for (i, x) in heights.iter_mut().enumerate() {
                *x = first + step * i as f64;
            }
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
                self.keep([from, to], scale, [value, value * error], None);
                return true;
            }
            if steps == MOST_STEPS || (steps == MOST_STEPS / 2 && gap > 1e-3) {
                break;
            }
            let first = |start: usize| from + step * (start as f64 + 0.5);
            let halfway = |start: usize| sum_at(self, steps.min(BATCH), first(start), step);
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

/// The ceilings that f's slopes between the samples give, if it is concave where it peaks.
fn ceilings(samples: &[f64; POINTS]) -> Ceilings {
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
        larger(if bound < f64::INFINITY { bound } else { seen }, seen)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::ln_add;
    use crate::numeric::special::ln_phi;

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
