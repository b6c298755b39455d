//! Counted terms whose occurrences share one correlation ρ: X = μ + σ·(√ρ·F + √(1 − ρ)·ε).
//!
//! Given the factor F all occurrences are independent, so M(z) = E Π Gᵢ(ψᵢ(z·e^(σᵢ√ρ·F))). If the terms
//! are positive, F's grid is moved off the real axis, which turns z to where every ψ is damped. The
//! trapezoid rule then needs the same few nodes for any counts, up to ρ = 1.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::{LazyLock, Mutex, PoisonError};

use super::grid::{DEPTH, Grid, SHIFT, range};
use super::independent::{Independent, ln_generating};
use super::inversion::Inversion;
use super::term::ln_batch;
use super::{Batch, LONGEST, Outlook, READING_COST, Scales, Transform, USELESS, typical_panels};
use crate::base::{Result, largest, progress, smallest};
use crate::law::{Aim, boxed};
use crate::model::{Structure, Term, Terms};
use crate::numeric::chebyshev::Chebyshev;
use crate::numeric::complex::{Complex, exponentials, ln_1p, turn};
use crate::numeric::filon::NODES;
use crate::numeric::special::ln_phi;
use crate::routes::{Offer, Request, Route};

/// The rounding of the transform, in units of the last place of 1.
const NOISE: f64 = 16.0;
/// The milliseconds for one kind at one value of F on a panel.
const POINT_COST: f64 = 6e-3;
/// The length in ln |z| of a table's cells. ln ψ is analytic within π/2 of them, so their series reach the last bit.
const CELL: f64 = 2.0;

static CHEBYSHEV: LazyLock<Chebyshev<NODES>> = LazyLock::new(Chebyshev::new);

pub(crate) fn offer(request: &Request) -> Option<Offer> {
    let (terms, &Structure::CommonShock(rho)) = (request.terms.clone(), &request.structure) else {
        return None;
    };
    let shock = Shock::new(&terms, rho);
    let cost = 1.5 * typical_panels(terms.widest_sigma()) * (shock.panel_cost() + READING_COST);
    (shock.frequency.is_finite() && cost <= LONGEST).then(|| Offer {
        route: Route::Compound,
        grade: Aim::TRANSFORM,
        cost,
        reach: 1e-15_f64.ln(),
        build: Box::new(move |aim| {
            let inversion = Inversion::new(Shock::new(&terms, rho), aim.body)?;
            Ok((inversion.error() < USELESS).then(|| boxed(inversion)))
        }),
    })
}

/// One kind's ψ given F. F and t move z along one ray, so ln ψ/z is tabulated there, in ln |z|.
struct Ray {
    /// The term's own part, with a median of 1.
    own: Term,
    mu: f64,
    sign: f64,
    /// σ·√ρ.
    loading: f64,
    /// z/|z|.
    direction: Complex,
    /// The Chebyshev series of the cells that have been needed.
    cells: Mutex<BTreeMap<i32, Batch>>,
}

impl Ray {
    fn cell(&self, index: i32) -> Batch {
        let fit = || {
            let from = CELL * f64::from(index);
            let z =
                (CHEBYSHEV.points(from, from + CELL)).map(|ln_size| self.direction * ln_size.exp());
            let ln = ln_batch(&self.own, &z, false);
            let ratios: Batch = from_fn(|j| ln[j] * z[j].finv());
            let (re, im) = (
                CHEBYSHEV.series(&ratios.map(|r| r.re)),
                CHEBYSHEV.series(&ratios.map(|r| r.im)),
            );
            from_fn(|k| Complex::new(re[k], im[k]))
        };
        let mut cells = self.cells.lock().unwrap_or_else(PoisonError::into_inner);
        *cells.entry(index).or_insert_with(fit)
    }

    /// ln ψ at each F of the grid, for each ln t. With `is_biased` it is that of the size-biased term.
    fn ln_terms<const N: usize>(
        &self,
        grid: &Grid,
        ln_t: &[f64; N],
        is_biased: bool,
    ) -> Vec<[Complex; N]> {
        let start = self.mu + self.own.sigma.powi(2) * f64::from(is_biased);
        let ln_size = |node: usize, ln_t: f64| start + ln_t + self.loading * grid.at(node);
        let index = |ln_size: f64| (ln_size / CELL).floor() as i32;
        let (first, last) = (
            index(ln_size(0, smallest(ln_t))),
            index(ln_size(grid.len, largest(ln_t))),
        );
        // At ρ = 1 a term has no part of its own, and ln ψ is z.
        let cells = Vec::from_iter(
            (first..=last)
                .filter(|_| self.own.sigma > 0.0)
                .map(|i| self.cell(i)),
        );
        let at = |ln_size: f64| {
            let cell = index(ln_size);
            let u = 2.0 * (ln_size / CELL - f64::from(cell)) - 1.0;
            let ratio = cells
                .get((cell - first) as usize)
                .map_or(Complex::ONE, |series| value_at(series, u));
            let ln = ratio * self.direction * ln_size.exp();
            Complex::new(ln.re.min(0.0), self.sign * ln.im)
        };
        (0..grid.len)
            .map(|node| ln_t.map(|ln_t| at(ln_size(node, ln_t))))
            .collect()
    }
}

/// A Chebyshev series at u, by Clenshaw's recurrence.
fn value_at(series: &Batch, u: f64) -> Complex {
    let step = |(next, after): (Complex, Complex), c: &Complex| (c - after + 2.0 * u * next, next);
    let (next, after) = series[1..]
        .iter()
        .rfold((Complex::ZERO, Complex::ZERO), step);
    series[0] - after + u * next
}

struct Shock {
    /// The same terms without their correlation, for their counts.
    independent: Independent,
    rays: Vec<Ray>,
    scales: Scales,
    /// How far F's grid lies above the real axis, and the frequency in F that its step resolves.
    shift: f64,
    frequency: f64,
}

impl Shock {
    fn new(terms: &Terms, rho: f64) -> Self {
        let (kinds, loading) = (terms.kinds(), rho.sqrt() * terms.widest_sigma());
        let (shift, frequency) = if terms.sign().is_some() {
            // The integrand is bounded from the real axis up to twice the shift, but for F's density.
            let shift = SHIFT.min(FRAC_PI_2 / loading);
            (shift, (DEPTH + 1.0 + 2.0 * shift * shift) / shift)
        } else {
            // N occurrences tell F with the precision N·ρ/(1 − ρ), and no integrand is sharper than that.
            let many = |kind: &Term| {
                let (frequency, dispersion) = (kind.frequency(), 1.0 - kind.frequency().share);
                let many = frequency.mean
                    + 5.0 * (frequency.mean * dispersion).sqrt()
                    + 10.0 * dispersion.max(1.0);
                many.min(frequency.most())
            };
            let precision = 1.0 + kinds.iter().map(many).sum::<f64>() * rho / (1.0 - rho);
            (0.0, (2.0 * DEPTH * precision).sqrt() + loading)
        };
        let ray = |kind: &Term| Ray {
            own: Term::new(0.0, (1.0 - rho).sqrt() * kind.sigma, 1),
            mu: kind.mu,
            sign: kind.sign,
            loading: rho.sqrt() * kind.sigma,
            direction: Complex::I * turn(rho.sqrt() * kind.sigma * shift),
            cells: Mutex::default(),
        };
        let independent = Independent::new(kinds.to_vec());
        let mut scales = independent.scales().clone();
        let none = 1.0 - independent.some();
        let variance = terms.variance() / independent.some() - none * scales.mean * scales.mean;
        scales.sd = variance
            .max(scales.sd.powi(2) * (1.0 - rho))
            .max(scales.finest.powi(2))
            .sqrt();
        scales.farthest =
            (scales.farthest).max(scales.gross * (loading * (loading + 8.0)).exp_m1());
        scales.noise = NOISE;
        Self {
            independent,
            rays: kinds.iter().map(ray).collect(),
            scales,
            shift,
            frequency,
        }
    }

    fn ends(&self) -> [f64; 2] {
        let loading = largest(self.rays.iter().map(|ray| ray.loading));
        [-range(DEPTH + 2.0), range(DEPTH + 2.0) + loading]
    }

    /// The milliseconds for a panel.
    fn panel_cost(&self) -> f64 {
        let [from, to] = self.ends();
        (to - from) * self.frequency / TAU * POINT_COST * (1.0 + self.rays.len() as f64)
    }

    /// F's grid for the panel that ends at t, and the weights of its nodes.
    fn grid(&self, t: f64) -> (Grid, Vec<Complex>) {
        let grid = Grid::new(self.ends(), self.frequency, self.shift, t);
        let weight = |f: Complex| grid.step * exponentials(ln_phi(0.0) - 0.5 * f * f).0;
        (grid, grid.points().map(weight).collect())
    }

    fn ln_terms(&self, grid: &Grid, z: &Batch, is_biased: bool) -> Vec<Vec<Batch>> {
        let ln_t = z.map(|z| z.im.abs().ln());
        self.rays
            .iter()
            .map(|ray| ray.ln_terms(grid, &ln_t, is_biased))
            .collect()
    }
}

/// The values at negative t are the conjugates of those at |t|.
fn mirrored(z: Complex, value: Complex) -> Complex {
    if z.im < 0.0 { value.conj() } else { value }
}

impl Transform for Shock {
    fn scales(&self) -> &Scales {
        &self.scales
    }

    fn ln_values(&self, z: &Batch) -> Result<Option<Batch>> {
        progress::advance(self.panel_cost())?;
        let (grid, weights) = self.grid(z[NODES - 1].im);
        let ln_terms = self.ln_terms(&grid, z, false);
        let at_node = |j: usize| {
            let (mut whole, mut less_one) = (Complex::ZERO, Complex::ZERO);
            for (node, weight) in weights.iter().enumerate() {
                let ln = self
                    .independent
                    .ln_from_terms(ln_terms.iter().map(|kind| kind[node][j]));
                let given = exponentials(Complex::new(ln.re.max(-300.0), ln.im));
                (whole, less_one) = (whole + weight * given.0, less_one + weight * given.1);
            }
            mirrored(
                z[j],
                if less_one.l1_norm() < 0.5 {
                    ln_1p(less_one)
                } else {
                    whole.ln()
                },
            )
        };
        let values: Batch = from_fn(at_node);
        Ok(values.iter().all(|ln| !ln.is_nan()).then_some(values))
    }

    fn ln_size_biased(&self, z: &Batch) -> Result<Vec<Batch>> {
        progress::advance(2.0 * self.panel_cost())?;
        let (grid, weights) = self.grid(z[NODES - 1].im);
        let [plain, biased] = [false, true].map(|is_biased| self.ln_terms(&grid, z, is_biased));
        let mut sums = vec![[Complex::ZERO; NODES]; self.rays.len()];
        for (node, (factor, weight)) in grid.points().zip(&weights).enumerate() {
            for j in 0..NODES {
                // A term that has died out would be divided out again, so it is kept from underflowing.
                let of_kind = |(kind, ln): (&Term, &Vec<Batch>)| {
                    ln_generating(
                        kind,
                        Complex::new(ln[node][j].re.max(-300.0), ln[node][j].im),
                    )
                };
                let parts = Vec::from_iter(self.independent.kinds.iter().zip(&plain).map(of_kind));
                let whole: Complex = parts.iter().map(|part| part[0]).sum();
                for (i, ray) in self.rays.iter().enumerate() {
                    let of_factor = ray.loading * (factor - 0.5 * ray.loading);
                    sums[i][j] += weight
                        * exponentials(whole + parts[i][2] + biased[i][node][j] + of_factor).0;
                }
            }
        }
        Ok(sums
            .iter()
            .map(|sum| from_fn(|j| mirrored(z[j], sum[j].ln())))
            .collect())
    }

    /// As for independent terms, |G(ψ)| ≤ G(|ψ|) at each F.
    fn outlook(&self, z: Complex) -> Option<Outlook> {
        let (grid, weights) = self.grid(z.im);
        let ln_terms = Vec::from_iter(
            self.rays
                .iter()
                .map(|ray| ray.ln_terms(&grid, &[z.im.ln()], false)),
        );
        let given = |node: usize| {
            let ln_sizes = Vec::from_iter(ln_terms.iter().map(|kind| kind[node][0].re));
            self.independent.outlook_from(&ln_sizes)
        };
        let bounds = weights
            .iter()
            .enumerate()
            .map(|(node, weight)| weight.norm() * given(node).ln_bound.exp());
        let likeliest = (0..grid.len).find(|&node| grid.at(node) >= 0.0)?;
        Some(Outlook {
            ln_bound: bounds.sum::<f64>().ln(),
            ..given(likeliest)
        })
    }
}
