//! Corrections of the Laplace approximation (Proposition 1.4). With y* the mode and Z standard
//! normal, L_i(θ) = E exp(|Z|²/2 − h(y* + Z)) exactly; that mean is taken by quadrature or by
//! simulation.

use nalgebra::DVector;

use super::mode::{Integrand, MOST_MODES};
use crate::base::LnEstimate;
use crate::methods::approximate::{Run, bisect};
use crate::methods::tails::Average;
use crate::numeric::random;
use crate::numeric::special::{ln_add, ln_sum};
use crate::{Error, Result};

const MAX_NODES: usize = 200;
/// The most points of a product rule: about a second's work.
const MAX_POINTS: f64 = 4.2e6;

/// The paper's (1.4.7), with nodes for the standard normal weight.
pub(super) fn by_quadrature(integrand: &Integrand, nodes: Option<usize>) -> Result<f64> {
    let dimension = integrand.dimension();
    let within = |points: f64| (points.powf(1.0 / dimension as f64) + 1e-9) as usize;
    let most = within(MAX_POINTS).min(MAX_NODES);
    if most < 3 {
        let reason = format!(
            "a product rule in {dimension} dimensions has too many points; simulate instead"
        );
        return Err(Error::not_applicable("Gauss–Hermite quadrature", reason));
    }
    let nodes = nodes.unwrap_or(if dimension == 3 {
        32
    } else {
        within(65_536.0).clamp(3, 64)
    });
    if !(1..=most).contains(&nodes) {
        return Err(Error::invalid(
            "nodes",
            nodes,
            format!("from 1 to {most} in {dimension} dimensions"),
        ));
    }
    let (rule, mode) = (gauss_hermite(nodes), &integrand.modes()[0].point);
    let mut total = f64::NEG_INFINITY;
    for mut index in 0..nodes.pow(dimension as u32) {
        let (mut point, mut ln_weight) = (mode.clone(), 0.0);
        for coordinate in point.iter_mut() {
            let (z, weight) = rule[index % nodes];
            *coordinate += z;
            ln_weight += weight + z * z / 2.0;
            index /= nodes;
        }
        total = ln_add(total, ln_weight - integrand.height(&point));
    }
    Ok(total)
}

/// Importance sampling from standard normals centred on each mode in turn.
pub(super) fn by_simulation(integrand: &Integrand, run: Run) -> Result<LnEstimate> {
    let modes = integrand.modes();
    if modes.len() > 1 && integrand.dimension() > MOST_MODES {
        let reason =
            "at this power each term can carry the sum alone, which makes too many modes to cover";
        return Err(Error::not_applicable("Simulating L_i(θ)", reason));
    }
    let (mut rng, mut average) = (random::rng(run.seed), Average::default());
    for mode in modes
        .iter()
        .cycle()
        .take(run.samples.next_multiple_of(modes.len()))
    {
        let point = DVector::from_fn(mode.point.len(), |i, _| {
            mode.point[i] + random::normal(&mut rng)
        });
        let near = modes
            .iter()
            .map(|other| -(&point - &other.point).norm_squared() / 2.0);
        average.add((modes.len() as f64).ln() - ln_sum(near) - integrand.height(&point));
    }
    let found = average.finish()?;
    Ok(LnEstimate::new(found.ln_mean, found.ln_error()))
}

/// Nodes and log weights for the standard normal density.
fn gauss_hermite(order: usize) -> Vec<(f64, f64)> {
    // The orthonormal polynomial of this order, and the sum of the squares of those below it.
    let hermite = |z: f64| {
        let (_, top, squares) = (0..order).fold((0.0, 1.0, 0.0), |(below, top, squares), k| {
            let k = k as f64;
            (
                top,
                (z * top - k.sqrt() * below) / (k + 1.0).sqrt(),
                squares + top * top,
            )
        });
        (top, squares)
    };
    // The roots lie within ±2√order, and are about π/√order apart or more.
    let step = 1.0 / (order as f64).sqrt();
    let edge = |index: usize| (index as f64 - 2.0 * order as f64 - 0.5) * step;
    let positive = |z: f64| hermite(z).0 > 0.0;
    (0..=4 * order)
        .filter(|&index| positive(edge(index)) != positive(edge(index + 1)))
        .map(|index| {
            bisect(edge(index), edge(index + 1), |z| {
                positive(z) == positive(edge(index))
            })
        })
        .map(|root| (root, -f64::ln(hermite(root).1)))
        .collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn gauss_hermite_has_every_node_and_gives_the_lognormal_mean() {
        assert!(
            (1..=200)
                .step_by(13)
                .all(|order| super::gauss_hermite(order).len() == order)
        );
        let mean: f64 = super::gauss_hermite(64)
            .iter()
            .map(|(z, ln)| (3.0 * z + ln).exp())
            .sum();
        assert!((mean.ln() - 4.5).abs() < 1e-13);
    }
}
