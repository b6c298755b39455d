//! Fitting a log density with panels, outwards from its middle until it is negligible.

use super::panel::{BASIS, Panel, SIZE};
use super::{Accuracy, FARTHEST};
use crate::base::{LnEstimate, largest, progress};
use crate::numeric::chebyshev::remainder;

/// Past this many attempts on one side, each further one doubles the error that is accepted.
const PATIENCE: usize = 250;

/// The time that one panel of a convolution takes, in milliseconds.
const PANEL_COST: f64 = 0.07;

/// A log density at a point, given the error that is allowed in it.
pub(crate) type Density<'a> = dyn FnMut(f64, f64) -> LnEstimate + 'a;

/// The panels from `start` in `direction` (±1), each with its outer edge. None if the work is stopped.
pub(super) fn outwards(
    density: &mut Density<'_>,
    start: (f64, LnEstimate),
    direction: f64,
    spread: f64,
    accuracy: Accuracy,
) -> Vec<(f64, Panel)> {
    let ((mut inner, mut at_inner), accuracy) = (start, accuracy.toward(direction));
    let mut width = 4.0 * spread;
    let mut panels: Vec<(f64, Panel)> = Vec::new();
    let mut last_miss = (f64::INFINITY, 0.0);
    for attempt in 0..2 * PATIENCE {
        if progress::advance(PANEL_COST).is_err() {
            return Vec::new();
        }
        let outer = inner + direction * width;
        let (from, to) = (inner.min(outer), inner.max(outer));
        let Some(samples) = sample(density, (inner, at_inner), outer, accuracy) else {
            width *= 0.25;
            if width < 1e-13 * inner.abs().max(spread) {
                break;
            }
            continue;
        };
        if let Some(share) = sound_share(&samples, direction, accuracy) {
            width *= share;
            continue;
        }
        let values = samples.map(|sample| sample.ln);
        let series = BASIS.series(&values);
        let (top, tail) = (largest(values), remainder(&series));
        let noise = noise(&samples, &series, from, to);
        let allowed = accuracy.allowed(top) * 2f64.powi(attempt.saturating_sub(PATIENCE) as i32);
        // A small miss that a narrower panel did not reduce is the samples' own noise.
        let stalled = tail > 0.3 * last_miss.0 && tail < 1e4 * allowed && width < 0.6 * last_miss.1;
        if tail > allowed + noise && !stalled {
            if tail < 0.3 * last_miss.0 || tail > 1e4 * allowed {
                last_miss = (tail, width);
            }
            // The tables behind this one are rough at their ends, which a panel of its own can take in.
            let rough = Accuracy::MARGIN - accuracy.depth - 8.0;
            let smooth = values.iter().filter(|&&value| value > rough).count();
            width *= if (SIZE / 2..SIZE - 2).contains(&smooth) && tail < 1e-6 {
                0.5 + 0.5 * BASIS.nodes[smooth]
            } else {
                (0.85 * (allowed / tail).powf(1.0 / 14.0)).clamp(0.3, 0.7)
            };
            continue;
        }
        let panel = Panel::new(from, to, &series, tail + noise);
        let jet = panel.jet(outer);
        panels.push((outer, panel));
        if (jet.value < -accuracy.depth && direction * jet.slope < 0.0) || outer.abs() > FARTHEST {
            break;
        }
        (inner, at_inner) = (outer, samples[if direction > 0.0 { SIZE - 1 } else { 0 }]);
        last_miss = (f64::INFINITY, 0.0);
        // A panel's rounding is that of its deepest end, so its fall is limited too.
        let fall =
            (jet.value + accuracy.depth + 4.0).min(1e14 * allowed + 4.0 * (8.0 + jet.value.abs()));
        width *= if stalled {
            2.0
        } else {
            growth(&series, allowed + noise)
        };
        width = width.min(jet.run(direction, fall.max(4.0))).min(FARTHEST);
    }
    panels
}

/// The density at a panel's nodes, ascending, or `None` if it vanishes at one.
fn sample(
    density: &mut Density<'_>,
    inner: (f64, LnEstimate),
    outer: f64,
    accuracy: Accuracy,
) -> Option<[LnEstimate; SIZE]> {
    let (middle, half) = (0.5 * (inner.0 + outer), 0.5 * (outer - inner.0));
    let mut samples = [inner.1; SIZE];
    let allowed = 0.5 * accuracy.allowed(inner.1.ln);
    // The outer end goes first, since it is the likeliest to be out of reach.
    for j in (1..SIZE).rev() {
        samples[j] = density(middle + half * BASIS.nodes[j], allowed);
        if !samples[j].ln.is_finite() {
            return None;
        }
    }
    if half < 0.0 {
        samples.reverse();
    }
    Some(samples)
}

/// The part of a panel to keep, if its deep samples are so poor that they would spoil its shallow ones' bound.
fn sound_share(samples: &[LnEstimate; SIZE], direction: f64, accuracy: Accuracy) -> Option<f64> {
    let outward = |j: usize| samples[if direction > 0.0 { j } else { SIZE - 1 - j }];
    let usual = largest((0..6).map(|j| outward(j).error)).max(accuracy.allowed(outward(0).ln));
    let is_poor =
        |sample: LnEstimate| sample.error > 10.0 * usual && sample.ln < outward(0).ln - 8.0;
    let poor = (6..SIZE).find(|&j| is_poor(outward(j)))?;
    Some(0.5 + 0.5 * BASIS.nodes[poor - 1])
}

/// The error in the samples: their own, and the rounding of their values and positions.
fn noise(samples: &[LnEstimate; SIZE], series: &[f64; SIZE], from: f64, to: f64) -> f64 {
    let own = largest(samples.map(|sample| sample.error)).max(0.0);
    let size = largest(samples.map(|sample| sample.ln.abs())).max(1.0);
    let slope = (series[1].abs() + 2.0 * series[2].abs()) * 2.0 / (to - from);
    own + f64::EPSILON * (2.0 * size + slope * from.abs().max(to.abs()))
}

/// How much wider the next panel can be, judged by how early this series became negligible.
fn growth(series: &[f64; SIZE], negligible: f64) -> f64 {
    let last = series.iter().rposition(|c| c.abs() > 0.3 * negligible);
    let used = last.unwrap_or(0) + 1;
    let spare = 1.0 / used as f64 - 1.0 / (SIZE - 4) as f64;
    (1.15 * negligible.min(1e-3).powf(-spare)).clamp(1.0, 5.0)
}
