//! Corrections of the Laplace approximation (Proposition 1.4). With y* the mode and Z standard
//! normal, L_i(θ) = E exp(|Z|²/2 − h(y* + Z)) exactly; that mean is taken by quadrature or by
//! simulation.

use super::mode::{Integrand, MOST_MODES};
use crate::base::{Error, LnEstimate, Result, check, ln_add, ln_sum, progress, refuse};
use crate::methods::Run;
use crate::methods::simulation::Average;
use crate::numeric::quadrature::gauss_hermite;
use crate::numeric::random::normal;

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
        return refuse("Gauss–Hermite quadrature", &reason);
    }
    let usual = within(65_536.0).clamp(3, 64);
    let nodes = nodes.unwrap_or(if dimension == 3 { 32 } else { usual });
    let allowed = format!("from 1 to {most} in {dimension} dimensions");
    check::that((1..=most).contains(&nodes), "nodes", nodes as f64, &allowed)?;
    let (rule, mode) = (gauss_hermite(nodes), &integrand.modes()?[0].point);
    let mut total = f64::NEG_INFINITY;
    for mut index in 0..nodes.pow(dimension as u32) {
        progress::advance(2.5e-4)?;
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
    let modes = integrand.modes()?;
    if modes.len() > 1 && integrand.dimension() > MOST_MODES {
        let reason =
            "at this power each term can carry the sum alone, which makes too many modes to cover";
        return Err(Error::not_applicable("Simulating L_i(θ)", reason));
    }
    let (mut turns, mut average) = ((0..modes.len()).cycle(), Average::default());
    let samples = run.samples.next_multiple_of(modes.len());
    Run { samples, ..run }.repeat(integrand.dimension().pow(2) as f64 / 50.0 + 20.0, |rng| {
        let mode = &modes[turns.next().unwrap_or(0)];
        let point = mode.point.map(|y| y + normal(rng));
        let near = (modes.iter()).map(|other| -(&point - &other.point).norm_squared() / 2.0);
        average.add((modes.len() as f64).ln() - ln_sum(near) - integrand.height(&point));
    })?;
    Ok(average.finish(0.0)?.ln_estimate())
}
