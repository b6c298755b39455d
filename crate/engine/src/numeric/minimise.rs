//! Minimising a function of several variables, with its derivatives or without.

use crate::base::{Result, progress};

/// A step that still goes uphill after this many halvings is lost in rounding.
const MOST_HALVINGS: i32 = 60;

/// A function to minimise by Newton's method.
pub(crate) trait Smooth {
    /// A point, with whatever was computed at it.
    type Point;
    type Step;

    /// The Newton step from `point`, or why there is none.
    fn step(&self, point: &Self::Point) -> std::result::Result<Self::Step, Stop>;

    /// Where this `share` of `step` leads, unless that is higher by more than rounding.
    fn moved(&self, point: &Self::Point, step: &Self::Step, share: f64) -> Option<Self::Point>;
}

/// Why a descent ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stop {
    Converged,
    /// No share of the step goes downhill.
    Stalled,
    /// It ran out of steps, or the function has no step to offer.
    Failed,
}

/// Newton's method, with each step halved until it goes downhill. A step takes `cost` milliseconds.
pub(crate) fn descend<F: Smooth>(
    function: &F,
    mut point: F::Point,
    most_steps: usize,
    cost: f64,
) -> Result<(F::Point, Stop)> {
    for _ in 0..most_steps {
        progress::advance(cost)?;
        let next = function.step(&point).and_then(|step| {
            let moved = |halvings| function.moved(&point, &step, 0.5f64.powi(halvings));
            (0..MOST_HALVINGS).find_map(moved).ok_or(Stop::Stalled)
        });
        match next {
            Ok(next) => point = next,
            Err(stop) => return Ok((point, stop)),
        }
    }
    Ok((point, Stop::Failed))
}

/// The lowest point that Nelder and Mead's simplex method finds in about `trials` evaluations, and
/// its value. The first simplex is `start`, and `start` moved by each of `steps` in turn.
///
/// It only compares values, so an infinite one simply counts as bad. It makes no claim to have
/// converged: it is for choices where any good point serves.
pub(crate) fn nelder_mead(
    function: &mut dyn FnMut(&[f64]) -> f64,
    start: &[f64],
    steps: &[f64],
    trials: usize,
) -> (Vec<f64>, f64) {
    let (dimension, used) = (start.len(), std::cell::Cell::new(0));
    let mut vertex = |point: Vec<f64>| {
        used.set(used.get() + 1);
        let value = function(&point);
        (point, value)
    };
    let between = |from: &[f64], to: &[f64], share: f64| -> Vec<f64> {
        from.iter()
            .zip(to)
            .map(|(from, to)| from + share * (to - from))
            .collect()
    };
    let mut simplex = vec![vertex(start.to_vec())];
    for (axis, step) in steps.iter().enumerate() {
        let mut point = start.to_vec();
        point[axis] += step;
        simplex.push(vertex(point));
    }
    loop {
        simplex.sort_by(|a, b| a.1.total_cmp(&b.1));
        if used.get() >= trials {
            return simplex.swap_remove(0);
        }
        let (others, worst) = (&simplex[..dimension], &simplex[dimension]);
        let mean =
            |axis: usize| others.iter().map(|other| other.0[axis]).sum::<f64>() / dimension as f64;
        let centroid: Vec<_> = (0..dimension).map(mean).collect();
        let mut along = |share: f64| vertex(between(&centroid, &worst.0, share));
        let mut next = along(-1.0);
        if next.1 < others[0].1 {
            next = std::cmp::min_by(next, along(-2.0), |a, b| a.1.total_cmp(&b.1));
        } else if next.1 >= others[dimension - 1].1 {
            let to_beat = next.1.min(worst.1);
            next = along(if next.1 < worst.1 { -0.5 } else { 0.5 });
            if next.1 >= to_beat {
                for index in 1..=dimension {
                    simplex[index] = vertex(between(&simplex[0].0, &simplex[index].0, 0.5));
                }
                continue;
            }
        }
        simplex[dimension] = next;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_a_curved_valley_beside_a_wall() {
        let mut rosenbrock = |x: &[f64]| match x[0] {
            1.1.. => f64::INFINITY,
            _ => 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2),
        };
        let (point, _) = nelder_mead(&mut rosenbrock, &[-1.2, 1.0], &[0.5, 0.5], 400);
        assert!(point.iter().all(|x| (x - 1.0).abs() < 1e-6), "{point:?}");
    }
}
