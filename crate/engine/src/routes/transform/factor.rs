//! Terms that are independent given one standard normal factor F, which may be imaginary.
//!
//! If the correlations are bᵢ·bⱼ, then Xᵢ = μᵢ + σᵢ·(bᵢ·F + qᵢ·εᵢ) with qᵢ² = 1 − bᵢ², and
//!
//! E e^(itT) = E Π ψᵢ(t, F), where ψᵢ is the characteristic function of term i given F.
//!
//! Both sides are analytic in b, so this also holds for correlations −bᵢ·bⱼ, with i·b in place of b.
//! ψᵢ then grows as e^(γᵢ²/2) with γᵢ = bᵢ·F/qᵢ, and F's density outweighs that as long as
//! λ = Σ bᵢ²/qᵢ² < 1, which is the condition for a valid covariance.

use std::f64::consts::{FRAC_PI_2, PI};

use super::gaussian::{Gaussian, Precision};
use super::grid::{DEPTH, Grid, Integrand, Link, POINT_COST, Row, SHIFT, WEIGHT_COST, range};
use crate::base::{Result, largest, progress};
use crate::model::Term;
use crate::numeric::complex::{Complex, exponentials, turn};
use crate::numeric::filon::NODES;
use crate::numeric::special::ln_phi;

/// With more copies than this, ψ − 1 is raised to the power, so that its rounding is not multiplied.
const FEW_COPIES: usize = 8;
/// Below this frequency a term's factor is close to linear in t.
const SLOW_RATE: f64 = 0.5;
/// An imaginary factor is followed no further than this.
const FARTHEST: f64 = 400.0;

/// A kind of term with its b and q.
struct Loaded {
    term: Term,
    b: f64,
    q: f64,
}

impl Loaded {
    /// The ratio of the factor's part of the term to its own.
    fn ratio(&self) -> f64 {
        self.b / self.q
    }

    /// The precision that the copies give F.
    fn information(&self) -> f64 {
        self.term.copies as f64 * self.ratio().powi(2)
    }

    /// An estimate of −ln |ψ·e^(−γ²/2)| under an imaginary factor. That is the Fourier transform, at
    /// γ, of the term's factor times the density of ε, so it is large where the factor oscillates at
    /// that frequency for a likely ε.
    fn decay(&self, factor: f64, at: Precision) -> f64 {
        let s = self.term.sigma * self.q;
        let frequency = -self.term.sign * self.ratio() * factor;
        if frequency < 0.0 {
            let d = (-frequency).min(PI / s);
            return -d * frequency - 0.5 * d * d;
        }
        let (mut rate, growth) = (at.rate(self.term.mu, s), (0.25 * s).exp());
        (0..40).fold(f64::INFINITY, |least, quarters| {
            let (own, miss) = (0.25 * f64::from(quarters), (frequency - rate).max(0.0));
            rate *= growth;
            least.min(0.5 * (own * own + miss * miss))
        })
    }
}

/// A function of F and t, as e^`ln_base` + `rest` at one F.
#[derive(Clone, Copy)]
struct Value {
    ln_base: f64,
    rest: Row,
}

impl Value {
    fn times(&self, other: &Self) -> Self {
        Self {
            ln_base: self.ln_base + other.ln_base,
            rest: (self.rest).times(self.ln_base.exp(), &other.rest, other.ln_base.exp()),
        }
    }

    fn power(&self, exponent: usize) -> Self {
        (0..exponent.ilog2()).rfold(*self, |so_far, bit| {
            let square = so_far.times(&so_far);
            match exponent >> bit & 1 {
                1 => square.times(self),
                _ => square,
            }
        })
    }

    fn whole(&self) -> Row {
        let base = self.ln_base.exp();
        Row::from_fn(|j| self.rest.get(j) + base)
    }
}

pub(super) struct Factor {
    kinds: Vec<Loaded>,
    is_imaginary: bool,
    /// 1 − λ under an imaginary factor, and otherwise 1: the precision that is left to F.
    precision: f64,
    /// The terms' errors add up, so each is held to e^−this.
    term_depth: f64,
    /// If given, F is how far a standard normal variable is above a cut, given that it is.
    cut: Option<Cut>,
}

#[derive(Clone, Copy)]
struct Cut {
    at: f64,
    /// The logarithm of the mass above it, over e^(−at²/2).
    ln_total: f64,
}

impl Factor {
    /// The kinds with their b. `None` if that leaves a term no part of its own.
    pub fn new(terms: &[Term], loadings: &[f64], is_imaginary: bool) -> Option<Self> {
        let sign = if is_imaginary { -1.0 } else { 1.0 };
        let load = |(&term, &b): (&Term, &f64)| {
            let q = (1.0 - sign * b * b).sqrt();
            (q > 0.0).then_some(Loaded { term, b, q })
        };
        let kinds: Vec<Loaded> = (terms.iter().zip(loadings).map(load)).collect::<Option<_>>()?;
        let taken: f64 = kinds.iter().map(Loaded::information).sum();
        let copies: usize = terms.iter().map(|term| term.copies).sum();
        Some(Self {
            kinds,
            is_imaginary,
            precision: (1.0 - if is_imaginary { taken } else { 0.0 }).max(0.0),
            term_depth: DEPTH + (copies as f64).ln(),
            cut: None,
        })
    }

    /// The law given that a real factor is at least c, for terms whose μ are those at F = c. It keeps
    /// the nodes from c on of one trapezoid rule, and comes with the logarithm of their mass.
    pub fn above(self, c: f64) -> (Self, f64) {
        let grid = self.grid_above_cut();
        let weight = |f: Complex| grid.step * (ln_phi(f.re) - c * f.re).exp();
        let ln_total = grid.points().map(weight).sum::<f64>().ln();
        let cut = Some(Cut { at: c, ln_total });
        (Self { cut, ..self }, ln_total - 0.5 * c * c)
    }

    /// It is real, and the same for every t, so that leaving out the nodes below 0 leaves a true law.
    fn grid_above_cut(&self) -> Grid {
        let frequency = self.unshifted_frequency() + self.sigma();
        Grid::new([0.0, range(DEPTH) + self.sigma()], frequency, 0.0, 0.0)
    }

    /// The terms tell F with a known precision, so a real grid that resolves this serves any t.
    fn unshifted_frequency(&self) -> f64 {
        let information: f64 = self.kinds.iter().map(Loaded::information).sum();
        (2.0 * DEPTH * (1.0 + information)).sqrt()
    }

    /// The grid of F, and that of each kind.
    fn grids(&self, at: Precision) -> (Grid, Vec<Grid>) {
        let factor = match self.is_imaginary {
            true => self.imaginary_grid(at),
            false if self.cut.is_some() => self.grid_above_cut(),
            false => self.real_grid(at),
        };
        let own = |kind: &Loaded| self.kind_grid(kind, &factor, at);
        (factor, self.kinds.iter().map(own).collect())
    }

    /// The largest loading of an Xᵢ.
    fn sigma(&self) -> f64 {
        largest(self.kinds.iter().map(|k| (k.b * k.term.sigma).abs()))
    }

    /// F is shifted if it moves all terms the same way and that allows a longer step.
    fn real_grid(&self, at: Precision) -> Grid {
        let (sigma, ends) = (self.sigma(), range(DEPTH) + at.bias(self.sigma()));
        let pulls = self.kinds.iter().map(|Loaded { term, b, .. }| {
            term.copies as f64 * term.sign * b * at.rate(term.mu, term.sigma)
        });
        let (pull, rate) = (pulls.clone().sum::<f64>(), pulls.map(f64::abs).sum());
        let unshifted = self.unshifted_frequency() + at.bias(sigma);
        let shift = SHIFT.min(FRAC_PI_2 / sigma);
        let integrand = Integrand {
            precision: 1.0,
            opposed: 0.0,
            shift,
            own_shift: shift,
            rate,
            sigma,
        };
        let agrees = |kind: &Loaded| kind.term.sign * kind.b * pull >= 0.0 && pull != 0.0;
        match integrand.frequency(DEPTH) {
            shifted if shifted < unshifted && self.kinds.iter().all(agrees) => {
                Grid::new([-ends, ends], shifted, shift.copysign(pull), at.t)
            }
            _ => Grid::new([-ends, ends], unshifted, 0.0, at.t),
        }
    }

    /// The integrand in F is a Fourier transform of normal densities, so one step always resolves it.
    fn imaginary_grid(&self, at: Precision) -> Grid {
        let matters = |factor: &f64| {
            let decay = |kind: &Loaded| kind.term.copies as f64 * kind.decay(*factor, at);
            let all: f64 = self.kinds.iter().map(decay).sum();
            0.5 * self.precision * factor * factor + all < DEPTH + 2.0
        };
        let ends = [-1.0, 1.0].map(|side: f64| {
            // The likely values may lie away from 0, so the search comes in from outside.
            let farthest = (range(DEPTH) / self.precision.sqrt()).min(FARTHEST);
            let mut inwards = (0..).map(|k| side * farthest * 0.93f64.powi(k));
            let found = inwards.find(|factor| factor.abs() < 4.0 || matters(factor));
            found.map_or(farthest, |factor| factor / 0.93)
        });
        Grid::new(ends, range(DEPTH) + at.bias(self.sigma()), 0.0, at.t)
    }

    /// The grid of (Xᵢ − μᵢ)/σᵢ under a real factor, and of εᵢ under an imaginary one.
    fn kind_grid(&self, kind: &Loaded, factor: &Grid, at: Precision) -> Grid {
        let Loaded { term, b, q } = *kind;
        let (sigma, ends) = (self.own_sigma(kind), range(self.term_depth));
        let (mut precision, mut opposed) = (1.0, 0.0);
        let (shift, own_shift);
        if self.is_imaginary {
            // The shift magnifies rounding by e^(γ·shift), against the weight that is left to F.
            let farthest = factor.at(0).abs().max(factor.at(factor.len).abs());
            opposed =
                kind.ratio().powi(2) * (farthest * farthest / DEPTH).min(1.0 / self.precision);
            shift = (SHIFT / opposed.max(1.0).sqrt()).min(FRAC_PI_2 / sigma);
            own_shift = shift;
        } else {
            // Four of the term's own deviations are shift enough.
            let inherited = (b * factor.shift).abs();
            shift = (inherited.max(q * (inherited / q + SHIFT).min(4.0))).min(FRAC_PI_2 / sigma);
            (precision, own_shift) = (1.0 / (q * q), (shift - inherited) / q);
        }
        let integrand = Integrand {
            precision,
            opposed,
            shift,
            own_shift,
            rate: at.rate(term.mu, sigma),
            sigma,
        };
        let frequency = integrand.frequency(self.term_depth);
        let ends = [-ends, ends + at.bias(sigma)];
        Grid::new(ends, frequency, term.sign * shift, at.t)
    }

    /// What the variable of a kind's grid is multiplied by in its X.
    fn own_sigma(&self, kind: &Loaded) -> f64 {
        kind.term.sigma * if self.is_imaginary { kind.q } else { 1.0 }
    }

    fn link(&self, kind: &Loaded, at: Precision) -> Link {
        Link {
            r: kind.b,
            q: kind.q,
            range: range(self.term_depth) + at.bias(kind.term.sigma * kind.q),
        }
    }

    fn kind_cost(&self, kind: &Loaded, (factor, grid): (&Grid, &Grid), at: Precision) -> f64 {
        let powers = 0.3 * POINT_COST * f64::from(kind.term.copies.ilog2() + 1);
        let own = match self.is_imaginary {
            true => grid.len as f64 * (POINT_COST + 2.0 * WEIGHT_COST * factor.len as f64),
            false => self.link(kind, at).cost(factor, grid),
        };
        own + factor.len as f64 * powers
    }

    /// ψ at each F, times e^(−γ²/2) if that is imaginary. With `is_biased` it is weighted by the term.
    fn conditional(
        &self,
        kind: &Loaded,
        (factor, grid): (&Grid, &Grid),
        t: &[f64; NODES],
        at: Precision,
        is_biased: bool,
    ) -> Result<Vec<Value>> {
        progress::advance(self.kind_cost(kind, (factor, grid), at))?;
        let (term, sigma) = (kind.term, self.own_sigma(kind));
        let is_many = term.copies > FEW_COPIES && !is_biased;
        let base = if is_many { 1.0 } else { at.base };
        // The part of ψ that is linear in t has a closed form, whose rounding the copies do not multiply.
        let less_slope = is_many && at.centres(&term) && at.rate(term.mu, sigma) < SLOW_RATE;
        let row_at = |(amount, ratio)| match is_biased {
            true => Row::factor(t, amount, base, false).scaled(ratio),
            false => Row::factor(t, amount, base, less_slope),
        };
        let rows: Vec<Row> = at.amounts(term, sigma, grid).map(row_at).collect();
        let given = match self.is_imaginary {
            true => fourier_transform(kind.ratio(), factor, grid, rows),
            false => self.link(kind, at).expect(factor, grid, rows),
        };
        let loading = term.sigma * kind.b * Complex::I.powi(i32::from(self.is_imaginary));
        let value = |(mut rest, f): (Row, Complex)| {
            let ln_scale = -0.5 * (kind.ratio() * f.re).powi(2) * f64::from(self.is_imaginary);
            if less_slope {
                let mean = term.mean() * exponentials(loading * (f - 0.5 * loading)).1;
                let slope = Complex::I * mean * ln_scale.exp();
                rest = Row::from_fn(|j| rest.get(j) + slope * t[j]);
            }
            if is_many && !self.is_imaginary {
                // Where F is too unlikely for the grid to serve, the power must still not overflow.
                rest = Row::from_fn(|j| match rest.get(j) {
                    rest if 2.0 * rest.re + rest.norm_sqr() < 1e-9 => rest,
                    rest => (1.0 + rest) / (1.0 + rest).norm() - 1.0,
                });
            }
            let ln_base = base.ln() + ln_scale;
            Value { ln_base, rest }
        };
        Ok(given.into_iter().zip(factor.points()).map(value).collect())
    }

    /// Π ψᵢ at each F.
    fn product(
        &self,
        grids: &(Grid, Vec<Grid>),
        t: &[f64; NODES],
        at: Precision,
    ) -> Result<Vec<Value>> {
        let (ln_base, rest) = (0.0, Row::all(0.0));
        let mut product = vec![Value { ln_base, rest }; grids.0.len];
        for (kind, grid) in self.kinds.iter().zip(&grids.1) {
            let given = self.conditional(kind, (&grids.0, grid), t, at, false)?;
            for (product, value) in product.iter_mut().zip(given) {
                *product = value.power(kind.term.copies).times(product);
            }
        }
        Ok(product)
    }

    fn integrate(&self, factor: &Grid, rows: impl Iterator<Item = Row>) -> Row {
        let add = |sum: Row, (z, row): (Complex, Row)| {
            let ln_density = ln_phi(0.0) - 0.5 * self.precision * z * z;
            let ln_density =
                (self.cut).map_or(ln_density, |cut| ln_density - cut.at * z - cut.ln_total);
            let weight = factor.step * exponentials(ln_density).0;
            Row::from_fn(|j| sum.get(j) + weight * row.get(j))
        };
        factor.points().zip(rows).fold(Row::all(0.0), add)
    }
}

/// ∫ f(ε)·φ(ε)·e^(iγε) dε with γ = `ratio`·F, for each F, from f on the grid of ε.
fn fourier_transform(ratio: f64, factor: &Grid, grid: &Grid, mut rows: Vec<Row>) -> Vec<Row> {
    for (row, z) in rows.iter_mut().zip(grid.points()) {
        *row = row.scaled(grid.step * exponentials(ln_phi(0.0) - 0.5 * z * z).0);
    }
    let (mut cosines, mut sines) = (vec![0.0; grid.len], vec![0.0; grid.len]);
    let at_factor = |f: Complex| {
        let gamma = ratio * f.re;
        for (j, (cos, sin)) in cosines.iter_mut().zip(&mut sines).enumerate() {
            Complex { re: *cos, im: *sin } = turn(gamma * grid.at(j));
        }
        let [re, im] = [&cosines, &sines].map(|weights| Row::combine(weights, &rows));
        let scale = (-gamma * grid.shift).exp();
        Row::from_fn(|j| scale * (re.get(j) + Complex::I * im.get(j)))
    };
    factor.points().map(at_factor).collect()
}

impl Gaussian for Factor {
    fn cost(&self, at: Precision) -> f64 {
        let (factor, grids) = self.grids(at);
        let cost = |(kind, grid)| self.kind_cost(kind, (&factor, grid), at);
        let is_cut_short = factor.at(0) < -FARTHEST || factor.at(factor.len) > FARTHEST;
        match is_cut_short {
            true => f64::INFINITY,
            false => self.kinds.iter().zip(&grids).map(cost).sum(),
        }
    }

    fn rows(&self, at: Precision) -> usize {
        let (factor, grids) = self.grids(at);
        3 * factor.len + 2 * grids.iter().fold(0, |most, grid| grid.len.max(most))
    }

    fn transform(&self, t: &[f64; NODES], at: Precision) -> Result<Row> {
        let grids = self.grids(at);
        let product = self.product(&grids, t, at)?;
        let row = |value: &Value| match at.base {
            0.0 => value.whole(),
            _ => value.rest,
        };
        Ok(self.integrate(&grids.0, product.iter().map(row)))
    }

    fn size_biased(&self, t: &[f64; NODES], at: Precision) -> Result<Vec<Row>> {
        let grids = self.grids(at);
        let product = Vec::from_iter(self.product(&grids, t, at)?.iter().map(Value::whole));
        let biased_by = |(kind, grid): (&Loaded, &Grid)| {
            let plain = self.conditional(kind, (&grids.0, grid), t, at, false)?;
            let biased = self.conditional(kind, (&grids.0, grid), t, at, true)?;
            let swapped = (0..product.len()).map(|k| {
                let plain = plain[k].whole();
                Row::from_fn(|j| match plain.get(j) {
                    one if one.l1_norm() > 1e-100 => {
                        product[k].get(j) / one * biased[k].rest.get(j)
                    }
                    _ => Complex::ZERO,
                })
            });
            Ok(self.integrate(&grids.0, swapped))
        };
        self.kinds.iter().zip(&grids.1).map(biased_by).collect()
    }
}
