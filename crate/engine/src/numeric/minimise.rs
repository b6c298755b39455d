//! Minimising a function of several variables, with its derivatives or without.

use nalgebra::{DMatrix, DVector};

use crate::base::{Result, Sorting, progress};

/// Far from the minimum of a sum of exponentials a step gains about one e-fold, of which an f64 has 709.
const MOST_STEPS: usize = 1000;
/// A step that still goes uphill after this many halvings is lost in rounding.
const MOST_HALVINGS: i32 = 60;

/// The gradient and the Hessian.
pub(crate) type Derivatives = (DVector<f64>, DMatrix<f64>);

pub(crate) struct Minimum {
    pub point: DVector<f64>,
    pub height: f64,
    /// Twice what a further step is expected to gain.
    pub decrement: f64,
    /// Of the Hessian.
    pub ln_determinant: f64,
}

/// Newton's method, with each step halved until it goes downhill. The Hessian is shifted until it is
/// positive definite. `None` if the steps run out.
pub(crate) fn newton(
    function: &dyn Fn(&DVector<f64>) -> f64,
    derivatives: &dyn Fn(&DVector<f64>) -> Derivatives,
    mut point: DVector<f64>,
) -> Result<Option<Minimum>> {
    let (mut height, mut is_settled) = (function(&point), false);
    let identity = DMatrix::identity(point.len(), point.len());
    for _ in 0..MOST_STEPS {
        progress::advance(1e-6 * (point.len() as f64).powi(3))?;
        let (gradient, hessian) = derivatives(&point);
        let mut shifted = (0..300).map(|power| &hessian + &identity * (10f64.powi(power) - 1.0));
        let Some(factor) = shifted.find_map(DMatrix::cholesky) else {
            break;
        };
        let step = factor.solve(&gradient);
        let (decrement, ln_determinant) = (step.dot(&gradient), factor.ln_determinant());
        if is_settled {
            return Ok(Some(Minimum {
                point,
                height,
                decrement,
                ln_determinant,
            }));
        }
        // Close to the minimum a step gains less than the rounding, and a full one is safe.
        let rounding = 1e-14 * (1.0 + height.abs());
        let mut moves = (0..MOST_HALVINGS).map(|halvings| &point - &step * 0.5f64.powi(halvings));
        let next = moves.find(|next| function(next) <= height + rounding);
        is_settled = decrement <= rounding || next.is_none();
        point = next.unwrap_or(point);
        height = function(&point);
    }
    Ok(None)
}

/// The lowest point that Nelder and Mead's simplex method finds in about `trials` evaluations.
/// The first simplex is `start`, and `start` moved by each of `steps` in turn.
///
/// It only compares values, so an infinite one simply counts as bad. It makes no claim to have
/// converged: it is for choices where any good point serves.
pub(crate) fn nelder_mead(
    function: &mut dyn FnMut(&[f64]) -> f64,
    start: &[f64],
    steps: &[f64],
    trials: usize,
) -> Vec<f64> {
    let (dimension, used) = (start.len(), std::cell::Cell::new(0));
    let mut vertex = |coordinate: &dyn Fn(usize) -> f64| {
        used.set(used.get() + 1);
        let point = Vec::from_iter((0..dimension).map(coordinate));
        (function(&point), point)
    };
    let corner = |k: usize| vertex(&|i| start[i] + steps[i] * f64::from(i + 1 == k));
    let mut simplex = Vec::from_iter((0..=dimension).map(corner));
    loop {
        simplex.order_by(|a, b| a.0.total_cmp(&b.0));
        if used.get() >= trials {
            return simplex.swap_remove(0).1;
        }
        let (others, worst) = (&simplex[..dimension], &simplex[dimension]);
        let centroid =
            |i: usize| others.iter().map(|other| other.1[i]).sum::<f64>() / dimension as f64;
        let mut along = |share: f64| vertex(&|i| centroid(i) + share * (worst.1[i] - centroid(i)));
        let mut next = along(-1.0);
        if next.0 < others[0].0 {
            next = std::cmp::min_by(next, along(-2.0), |a, b| a.0.total_cmp(&b.0));
        } else if next.0 >= others[dimension - 1].0 {
            let to_beat = next.0.min(worst.0);
            next = along(if next.0 < worst.0 { -0.5 } else { 0.5 });
            if next.0 >= to_beat {
                for k in 1..=dimension {
                    simplex[k] = vertex(&|i| 0.5 * (simplex[0].1[i] + simplex[k].1[i]));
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
    fn newton_descends_an_exponential_wall_and_leaves_a_concave_start() {
        // e^x − 2x + cos y has a minimum at (ln 2, π), with the Hessian diag(2, 1).
        let function = |p: &DVector<f64>| p[0].exp() - 2.0 * p[0] + p[1].cos();
        let derivatives = |p: &DVector<f64>| {
            (
                DVector::from_vec(vec![p[0].exp() - 2.0, -p[1].sin()]),
                DMatrix::from_diagonal(&DVector::from_vec(vec![p[0].exp(), -p[1].cos()])),
            )
        };
        let found = newton(&function, &derivatives, DVector::from_vec(vec![200.0, 0.3]))
            .unwrap()
            .unwrap();
        let ln_2 = std::f64::consts::LN_2;
        assert!(
            (found.point[0] - ln_2).abs() < 1e-14 && (found.point[1].cos() + 1.0).abs() < 1e-14
        );
        assert!((found.ln_determinant - ln_2).abs() < 1e-13);
    }

    #[test]
    fn follows_a_curved_valley_beside_a_wall() {
        let mut rosenbrock = |x: &[f64]| match x[0] {
            1.1.. => f64::INFINITY,
            _ => 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2),
        };
        let point = nelder_mead(&mut rosenbrock, &[-1.2, 1.0], &[0.5, 0.5], 400);
        assert!(point.iter().all(|x| (x - 1.0).abs() < 1e-6), "{point:?}");
    }
}
