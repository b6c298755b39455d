//! The upper tail of independent terms, to a relative accuracy.
//!
//! The path of inversion runs along the upper edge of the cut from 0 to θ, and then straight up:
//!
//! Iₖ(x) = (1/π)·∫₀^θ Im M(u + i0)·e^(−ux)·u^(−k) du + (the line through θ).
//!
//! The first part is the chance that one term is large, and the second that many are. θ is where
//! |M(θ)|·e^(−θx) is least, among a fixed sequence of tilts, so that neither part cancels. Without
//! positive terms there is no cut, and this is the line through the saddlepoint.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::OnceLock;

use super::independent::Independent;
use super::line::Line;
use super::{Batch, FEW_KINDS, Transform};
use crate::base::progress::once;
use crate::base::{Estimate, Result};
use crate::law::Side;
use crate::numeric::complex::exponentials;
use crate::numeric::filon::{GAUSS, NODES, Series};

/// The most that K(a) + K(b) − 2·K((a + b)/2) may be between neighbouring tilts, with K = ln |M|.
/// The better of the two then loses no more than e^(this/2) against the saddlepoint.
const MOST_CURVATURE: f64 = 8.0;
/// With many kinds of terms each tilt is costly, so all but the first are spaced by this curvature. They
/// serve masses below 1e-7, which can spare the two digits that this loses.
const SPARSE_CURVATURE: f64 = 16.0;
/// A further tilt must lower the exponent by this much. That keeps the path away from a pole.
const LEAST_GAIN: f64 = 0.5;
/// One panel fits a normal transform up to this t, in units of 1/sd.
const FIRST_PANEL: f64 = 3.8;
const MOST_TILTS: usize = 200;
/// Enough stretches of the cut to cross the range of f64.
const MOST_STRETCHES: usize = 600;
/// The logarithm of a part that cannot change a sum, with room for its length along the path.
const LN_NEGLIGIBLE: f64 = -45.0;
/// The integral along the cut is not held in logarithms, so it underflows below this.
const LEAST: f64 = 1e-290;

/// A stretch of the cut, with Gauss's nodes in ln u.
struct Stretch {
    u: Batch,
    half: f64,
    ln_values: Batch,
}

impl Stretch {
    fn new(transform: &Independent, ln_from: f64, ln_to: f64) -> Result<Self> {
        let half = 0.5 * (ln_to - ln_from);
        let u = (GAUSS.nodes).map(|node| (ln_from + half * (1.0 + node)).exp().into());
        let ln_values = transform.ln_values(&u)?.unwrap_or([f64::NAN.into(); NODES]);
        Ok(Self { u, half, ln_values })
    }

    /// The stretch's part of Iₖ(x), for the transform with these logarithms.
    fn integral(&self, ln_values: &Batch, k: usize, x: f64) -> Estimate {
        let (mut value, mut size, mut error) = (0.0, 0.0, 0.0);
        let parts: Batch = from_fn(|j| {
            let (u, ln) = (self.u[j].re, ln_values[j]);
            let part = exponentials(ln - u * x).0.im * u.powi(1 - k as i32);
            let rounding =
                50.0 + 2.0 * (ln.l1_norm() + (u * x).abs() - ln.im.abs().max(LEAST).ln());
            value += GAUSS.weights[j] * part;
            size += GAUSS.weights[j] * part.abs();
            error += GAUSS.weights[j] * part.abs() * f64::EPSILON * rounding;
            part.into()
        });
        // Gauss's rule is exact to twice the degree of the series.
        let last = Series::new(parts).size_before(NODES);
        error += last * (100.0 * last / size).min(2.0);
        Estimate::new(value * self.half / PI, error * self.half / PI)
    }
}

struct Tilt {
    theta: f64,
    /// ln |M(θ)|.
    ln_top: f64,
    /// The distance from the tilt before.
    step: f64,
    line: OnceLock<Line>,
    /// The cut from the tilt before to this one.
    cut: OnceLock<Vec<Stretch>>,
    next: OnceLock<Option<Box<Tilt>>>,
}

/// The parts of the path for one x.
struct Path<'a> {
    cut: Vec<&'a Stretch>,
    along_cut: Estimate,
    tilt: &'a Tilt,
    /// Whether the line through the tilt matters.
    needs_line: bool,
}

pub(super) struct Tail {
    transform: Independent,
    /// The length of a stretch of the cut in ln u, or `None` if there is no cut.
    stretch: Option<f64>,
    first: OnceLock<Option<Box<Tilt>>>,
    /// The cut below the first tilt, from there downwards.
    lowest: Vec<OnceLock<Box<Stretch>>>,
}

impl Tail {
    pub fn new(transform: Independent) -> Self {
        // The integrand's peak narrows with σ, but under 0.1 it only matters in tails below 1e-23.
        let lengths = (transform.positive_kinds()).map(|kind| (4.0 * kind.sigma).clamp(0.4, 2.5));
        let stretch = lengths.reduce(f64::min);
        Self {
            transform,
            stretch,
            first: OnceLock::new(),
            lowest: (0..stretch.map_or(0, |_| MOST_STRETCHES))
                .map(|_| OnceLock::new())
                .collect(),
        }
    }

    /// Iₖ(x), and the logarithm of its unit. An error of e^`negligible` does no harm.
    pub fn read(&self, k: usize, x: f64, negligible: f64) -> Result<Option<(Estimate, f64)>> {
        let Some(path) = self.path(k, x, negligible)? else {
            return Ok(None);
        };
        let ln_unit = path.tilt.ln_top - path.tilt.theta * x;
        let mut on_line = self.line_bound(path.tilt, k);
        if path.needs_line {
            on_line = self.line(path.tilt)?.read(k, Side::Upper, x);
            on_line.error += on_line.value.abs() * f64::EPSILON * (path.tilt.theta * x).abs();
        }
        Ok(Some(self.join(path.along_cut, on_line, ln_unit)))
    }

    /// P(T > x) under each size-biased law, with the logarithm of its unit.
    pub fn size_biased_masses(&self, x: f64) -> Result<Option<Vec<(Estimate, f64)>>> {
        let Some(path) = self.path(2, x, f64::NEG_INFINITY)? else {
            return Ok(None);
        };
        let mut along_cut = vec![Estimate::exact(0.0); self.transform.kinds.len()];
        for stretch in path.cut {
            let all = self.transform.ln_size_biased(&stretch.u)?;
            for (sum, ln_values) in along_cut.iter_mut().zip(&all) {
                sum.accumulate(stretch.integral(ln_values, 1, x), 1.0);
            }
        }
        let line = self.line(path.tilt)?;
        let on_line = line.size_biased_masses(&self.transform, Side::Upper, &[(x, 1.0)])?;
        let join = |(cut, on_line)| self.join(cut, on_line, line.ln_unit(x));
        Ok(Some(along_cut.into_iter().zip(on_line).map(join).collect()))
    }

    fn join(&self, mut along_cut: Estimate, on_line: Estimate, ln_unit: f64) -> (Estimate, f64) {
        if self.stretch.is_none() {
            return (on_line, ln_unit);
        }
        along_cut.accumulate(on_line, ln_unit.exp());
        along_cut.error += LEAST;
        (along_cut, 0.0)
    }

    /// A bound on the line's part in its own unit, for use without fitting the line.
    fn line_bound(&self, tilt: &Tilt, k: usize) -> Estimate {
        let extent = tilt.theta.max(self.transform.scales().finest().recip());
        Estimate::new(0.0, 10.0 * [extent, 1.0, 1.0 / tilt.theta][k])
    }

    fn path(&self, k: usize, x: f64, negligible: f64) -> Result<Option<Path<'_>>> {
        let start = self.transform.scales().sd.recip();
        let Some(tilt) = once(&self.first, || Ok(self.tilt_after(0.0, 0.0, start)))? else {
            return Ok(None);
        };
        let mut path = Path {
            cut: Vec::new(),
            along_cut: Estimate::exact(0.0),
            tilt,
            needs_line: true,
        };
        let length = self.stretch.unwrap_or(f64::INFINITY);
        // A term weighs most in an excess at e^(σ²) times its median.
        let heaviest = (self.transform.positive_kinds())
            .map(|kind| kind.median() * (kind.sigma * kind.sigma * f64::from(k == 2)).exp())
            .fold(x.abs(), f64::max);
        for (index, cell) in self.lowest.iter().enumerate() {
            let ln_to = tilt.theta.ln() - length * index as f64;
            let build = || Stretch::new(&self.transform, ln_to - length, ln_to).map(Box::new);
            let stretch = once(cell, build)?;
            let part = path.add(stretch, k, x);
            let has_underflowed = stretch.ln_values.iter().all(|ln| ln.im.abs() < LEAST);
            let is_past_peak = ln_to + heaviest.ln() < 0.0;
            if has_underflowed || is_past_peak && part <= 1e-17 * path.along_cut.value.abs() {
                break;
            } else if index + 1 == MOST_STRETCHES || part.is_nan() {
                return Ok(None);
            }
        }
        let exponent = |tilt: &Tilt| tilt.ln_top - tilt.theta * x;
        for _ in 0..MOST_TILTS {
            let tilt = path.tilt;
            let ln_bound = exponent(tilt) + self.line_bound(tilt, k).error.ln();
            if ln_bound < negligible.max(path.along_cut.value.ln() + LN_NEGLIGIBLE) {
                path.needs_line = false;
                break;
            }
            let after = || Ok(self.tilt_after(tilt.theta, tilt.ln_top, tilt.step));
            match once(&tilt.next, after)? {
                Some(next) if exponent(next) < exponent(tilt) - LEAST_GAIN => path.tilt = next,
                _ => break,
            }
            if self.stretch.is_some() {
                let (from, whole) = (tilt.theta.ln(), (path.tilt.theta / tilt.theta).ln());
                let count = (whole / length).ceil();
                let at = |j: usize| from + whole * j as f64 / count;
                let build = |j| Stretch::new(&self.transform, at(j), at(j + 1));
                for stretch in once(&path.tilt.cut, || (0..count as usize).map(build).collect())? {
                    path.add(stretch, k, x);
                }
            }
        }
        Ok(Some(path))
    }

    /// The farthest tilt from θ that [`MOST_CURVATURE`] allows, searched from a distance of `step`.
    fn tilt_after(&self, theta: f64, ln_top: f64, step: f64) -> Option<Box<Tilt>> {
        let room = self.transform.farthest_right() - theta;
        let height = |step: f64| self.transform.ln_value((theta + step).into()).re;
        // A negative binomial's pole is kept at a distance, so that Gauss's rule converges before it.
        let has_pole = (self.transform.positive_kinds()).any(|kind| kind.times().share() < 0.0);
        let kinds = &self.transform.kinds;
        let is_costly = kinds.len() > FEW_KINDS && kinds.iter().all(|kind| kind.count.is_none());
        let most = match is_costly && theta > 0.0 {
            true => SPARSE_CURVATURE,
            false => MOST_CURVATURE,
        };
        // The height at a step that is allowed, and the curvature up to it.
        let tried = |step: f64| {
            let (end, beyond) = (height(step), (1.3 * step).min(room));
            let curvature = ln_top + end - 2.0 * height(0.5 * step);
            let fits =
                end.is_finite() && curvature <= most && !(has_pole && height(beyond).is_nan());
            fits.then_some((step, end, curvature))
        };
        let steps = std::iter::successors(Some(step.min(room)), |step| Some(step / 1.5));
        let mut found = steps
            .take_while(|step| *step > 1e-9 * theta)
            .find_map(tried)?;
        // The curvature grows about as the square of the step.
        while found.0 < room && found.2 < 0.6 * most {
            let growth = (0.9 * most / found.2.max(0.0)).sqrt().min(1.5);
            let Some(longer) = tried((growth * found.0).min(room)) else {
                break;
            };
            found = longer;
        }
        let (step, ln_top, _) = found;
        Some(Box::new(Tilt {
            theta: theta + step,
            ln_top,
            step,
            line: OnceLock::new(),
            cut: OnceLock::new(),
            next: OnceLock::new(),
        }))
    }

    fn line<'a>(&self, tilt: &'a Tilt) -> Result<&'a Line> {
        once(&tilt.line, || {
            let nudge = 1e-3 * tilt.step;
            let [near, far] =
                [1.0, 2.0].map(|k| self.transform.ln_value((tilt.theta - k * nudge).into()).re);
            let (top, centre) = ((tilt.theta, tilt.ln_top), (tilt.ln_top - near) / nudge);
            let sd = (tilt.ln_top - 2.0 * near + far).sqrt() / nudge;
            Line::new(
                &self.transform,
                top,
                centre,
                (FIRST_PANEL / sd).min(0.8 * tilt.step),
            )
        })
    }
}

impl<'a> Path<'a> {
    /// Adds a stretch of the cut, and gives the size of its part.
    fn add(&mut self, stretch: &'a Stretch, k: usize, x: f64) -> f64 {
        let part = stretch.integral(&stretch.ln_values, k, x);
        self.cut.push(stretch);
        self.along_cut.accumulate(part, 1.0);
        part.value.abs()
    }
}
