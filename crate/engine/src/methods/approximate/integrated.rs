//! Turns a density of Z = ln T into an estimator, by integrating it.
//!
//! The body is integrated once, in Gauss–Legendre panels, and summed from both ends. A tail is
//! integrated outwards from the point asked for, so it keeps its relative accuracy at any depth.

use std::sync::OnceLock;

use super::Estimator;
use crate::base::{Result, Signed, largest, progress, refuse, sums_from_ends};
use crate::numeric::quadrature::{PANEL_NODES, panel};
use crate::numeric::roots::Search;

/// Radians of oscillation, or e-folds of decay, in one panel: half of what it can take.
const PANEL_PHASE: f64 = 6.0;
/// A tail ends at the first panel that is this many e-folds below the total.
const NEGLIGIBLE: f64 = 40.0;
/// Automatic settings need under a thousand panels.
const MAX_PANELS: usize = 20_000;

/// A density of Z, which may change sign.
pub(crate) trait Density: Send + Sync {
    fn at(&self, z: f64) -> Signed;

    /// An interval outside which the density only falls away.
    fn body(&self) -> (f64, f64);

    /// A bound on how fast it oscillates or decays near `z`, per unit of z.
    fn rate(&self, z: f64) -> f64;

    /// False if it grows without bound on the right.
    fn has_finite_mass(&self) -> bool {
        true
    }
}

/// The estimator with a given density.
pub(crate) struct Integrated {
    density: Box<dyn Density>,
    /// Whether negative values count as zero.
    clipped: bool,
    /// The density counts as zero to the right of this z.
    end: f64,
    /// The logarithm of the factor on every value.
    ln_scale: f64,

    table: OnceLock<Table>,
}

/// The edges of the body's panels. Counting −∞ as a first edge, `sums` has the integral below each, and
/// that from each to the body's end.
struct Table {
    edges: Vec<f64>,
    sums: [Vec<Signed>; 2],
    beyond: Result<Signed>,
}

impl Integrated {
    pub fn new(density: impl Density + 'static) -> Self {
        Self {
            density: Box::new(density),
            clipped: false,
            end: f64::INFINITY,
            ln_scale: 0.0,

            table: OnceLock::new(),
        }
    }

    /// The positive part of `density` up to z = `end`, scaled to mass 1.
    pub fn non_negative(density: impl Density + 'static, end: f64) -> Result<Self> {
        let mut this = Self::new(density);
        (this.clipped, this.end) = (true, end);
        this.ln_scale = -this.mass()?.ln;
        match this.ln_scale.is_finite() {
            true => Ok(this),
            false => refuse("Removing negative values", "no mass is left to rescale"),
        }
    }

    fn at(&self, z: f64) -> Signed {
        let value = self.density.at(z);
        let is_removed = z > self.end || (self.clipped && value.sign < 0.0);
        if is_removed { Signed::ZERO } else { value }
    }

    /// The integral between two nearby points. Clipping puts a kink at each root, so the panel is
    /// split there.
    fn panel(&self, from: f64, to: f64) -> Signed {
        let (from, to) = (from.min(self.end), to.min(self.end));
        let mut cuts = vec![from];
        // Only the sign is used, since the size may be beyond any float.
        let at = |probe: f64| from + (to - from) * probe / PANEL_NODES as f64;
        let sign = |probe: f64| self.density.at(at(probe)).sign;
        if self.clipped {
            let signs =
                Vec::from_iter((0..=PANEL_NODES).map(|probe| (probe as f64, sign(probe as f64))));
            for pair in signs.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
                let search = Search::within(pair[0].0, pair[1].0).to(1e-9);
                let root = search.secant(pair[0].0 + 0.5, |probe| pair[1].1 * sign(probe));
                cuts.push(at(root.unwrap_or_else(|failed| failed.last)));
            }
        }
        cuts.push(to);
        let nodes = cuts.windows(2).flat_map(|ends| panel(ends[0], ends[1]));
        nodes.fold(Signed::ZERO, |total, (z, weight)| {
            total + self.at(z).scaled(weight.ln())
        })
    }

    fn width(&self, z: f64) -> f64 {
        PANEL_PHASE / self.density.rate(z)
    }

    /// The integral from `z` towards `end`, which may be infinite, for as long as it matters.
    fn outwards(&self, mut z: f64, end: f64) -> Result<Signed> {
        let (mut total, mut peak) = (Signed::ZERO, f64::NEG_INFINITY);
        for _ in 0..MAX_PANELS {
            let next = end.max(z - self.width(z)).min(z + self.width(z));
            total = total + self.panel(z, next);
            // The envelope, not the clipped value, shows whether more is to come.
            let size = largest([next, (z + next) / 2.0].map(|z| self.density.at(z).ln));
            peak = peak.max(size);
            if next == end || next == z || size <= peak - NEGLIGIBLE {
                return Ok(total);
            }
            z = next;
        }
        too_wild()
    }

    fn right_tail(&self, z: f64) -> Result<Signed> {
        if self.end == f64::INFINITY && !self.density.has_finite_mass() {
            return refuse("The total mass", "the density grows without bound");
        }
        self.outwards(z.min(self.end), self.end)
    }

    fn table(&self) -> Result<&Table> {
        progress::once(&self.table, || self.tabulate())
    }

    fn tabulate(&self) -> Result<Table> {
        let (start, end) = self.density.body();
        let (mut edges, mut z) = (vec![start], start);
        while z < end.min(self.end) {
            if edges.len() > MAX_PANELS {
                return too_wild();
            }
            z += self.width(z).min(self.width(z + self.width(z)));
            edges.push(z);
        }
        let mut parts = vec![self.outwards(start, f64::NEG_INFINITY)?];
        parts.extend(edges.windows(2).map(|ends| self.panel(ends[0], ends[1])));
        Ok(Table {
            edges,
            sums: sums_from_ends(&parts, Signed::ZERO, |a, b| a + b),
            beyond: self.right_tail(z),
        })
    }
}

impl Estimator for Integrated {
    fn pdf(&self, t: f64) -> Result<Signed> {
        Ok(self.at(t.ln()).scaled(self.ln_scale - t.ln()))
    }

    fn cdf(&self, t: f64) -> Result<Signed> {
        let (table, z) = (self.table()?, t.ln().min(self.end));
        let (edges, below) = (&table.edges, &table.sums[0]);
        let value = match edges.partition_point(|edge| *edge <= z) {
            0 => self.outwards(z, f64::NEG_INFINITY)?,
            next if next == edges.len() => below[next] + self.outwards(edges[next - 1], z)?,
            next => below[next] + self.panel(edges[next - 1], z),
        };
        Ok(value.scaled(self.ln_scale))
    }

    fn sf(&self, t: f64) -> Result<Signed> {
        let (table, z) = (self.table()?, t.ln());
        let beyond = table.beyond.clone()?;
        let value = match table.edges.partition_point(|edge| *edge <= z) {
            0 => beyond + table.sums[1][1] + self.outwards(table.edges[0], z)?,
            past if past == table.edges.len() => self.right_tail(z)?,
            next => beyond + table.sums[1][next + 1] + self.panel(z, table.edges[next]),
        };
        Ok(value.scaled(self.ln_scale))
    }

    fn mass(&self) -> Result<Signed> {
        let table = self.table()?;
        Ok((table.sums[1][0] + table.beyond.clone()?).scaled(self.ln_scale))
    }
}

fn too_wild<T>() -> Result<T> {
    let reason = "with these settings the density varies too fast to integrate";
    refuse("The cdf", reason)
}
