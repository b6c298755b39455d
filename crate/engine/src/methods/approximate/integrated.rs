//! Turns a density of Z = ln T into an estimator, by integrating it.
//!
//! The body is integrated once, in Gauss–Legendre panels, and summed from both ends. A tail is
//! integrated outwards from the point asked for, so it keeps its relative accuracy at any depth.

use std::sync::OnceLock;

use super::{Estimator, Signed};
use crate::base::{Error, Result, progress};
use crate::numeric::quadrature::gauss_legendre;
use crate::numeric::roots::Search;

const NODES: usize = 16;
/// Radians of oscillation, or e-folds of decay, in one panel. Sixteen nodes integrate twice this
/// to rounding error.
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
    /// Nodes in ascending order, and weights, on (−1, 1).
    rule: Vec<(f64, f64)>,
    table: OnceLock<Table>,
}

/// The integral below each edge of the body's panels, and from each edge to the body's end.
struct Table {
    edges: Vec<f64>,
    below: Vec<Signed>,
    above: Vec<Signed>,
    beyond: Result<Signed>,
}

impl Integrated {
    pub fn new(density: impl Density + 'static) -> Self {
        Self {
            density: Box::new(density),
            clipped: false,
            end: f64::INFINITY,
            ln_scale: 0.0,
            rule: gauss_legendre(NODES),
            table: OnceLock::new(),
        }
    }

    /// The positive part of `density` up to z = `end`, scaled to mass 1.
    pub fn non_negative(density: impl Density + 'static, end: f64) -> Result<Self> {
        let clipped = Self {
            clipped: true,
            end,
            ..Self::new(density)
        };
        let mass = clipped.mass()?;
        if !mass.ln.is_finite() {
            return Err(Error::not_applicable(
                "Removing negative values",
                "no mass is left to rescale",
            ));
        }
        Ok(Self {
            ln_scale: -mass.ln,
            ..clipped
        })
    }

    fn at(&self, z: f64) -> Signed {
        let value = if z > self.end {
            Signed::ZERO
        } else {
            self.density.at(z)
        };
        if self.clipped {
            value.positive_part()
        } else {
            value
        }
    }

    fn smooth_panel(&self, from: f64, to: f64) -> Signed {
        let (middle, half) = ((from + to) / 2.0, (to - from).abs() / 2.0);
        self.rule
            .iter()
            .fold(Signed::ZERO, |total, &(node, weight)| {
                total + self.at(middle + half * node).scaled((half * weight).ln())
            })
    }

    /// The integral between two nearby points. Clipping puts a kink at each root, so the panel is
    /// split there.
    fn panel(&self, from: f64, to: f64) -> Signed {
        let (from, to) = (from.min(self.end), to.min(self.end));
        let (mut total, mut start) = (Signed::ZERO, from);
        if self.clipped {
            let (mut previous, mut negative) = (from, self.density.at(from).negative);
            for probe in 1..=NODES {
                let z = from + (to - from) * probe as f64 / NODES as f64;
                if self.density.at(z).negative != negative {
                    // Only the sign is used, since the size may be beyond any float.
                    let side = |z: f64| {
                        if self.density.at(z).negative == negative {
                            -1.0
                        } else {
                            1.0
                        }
                    };
                    let share = Search::within(0.0, 1.0).to(1e-9);
                    let share =
                        share.root(0.5, |x| (side(previous + x * (z - previous)), f64::NAN));
                    let root =
                        previous + share.unwrap_or_else(|failed| failed.last) * (z - previous);
                    total = total + self.smooth_panel(start, root);
                    (start, negative) = (root, !negative);
                }
                previous = z;
            }
        }
        total + self.smooth_panel(start, to)
    }

    fn width(&self, z: f64) -> f64 {
        PANEL_PHASE / self.density.rate(z)
    }

    /// The integral from `z` towards `end`, which may be infinite, for as long as it matters.
    fn outwards(&self, mut z: f64, end: f64) -> Result<Signed> {
        let (mut total, mut peak) = (Signed::ZERO, f64::NEG_INFINITY);
        for _ in 0..MAX_PANELS {
            let next = if end > z {
                end.min(z + self.width(z))
            } else {
                end.max(z - self.width(z))
            };
            total = total + self.panel(z, next);
            // The envelope, not the clipped value, shows whether more is to come.
            let size = self
                .density
                .at(next)
                .ln
                .max(self.density.at((z + next) / 2.0).ln);
            peak = peak.max(size);
            if next == end || next == z || size <= peak - NEGLIGIBLE {
                return Ok(total);
            }
            z = next;
        }
        Err(too_wild())
    }

    fn right_tail(&self, z: f64) -> Result<Signed> {
        if self.end == f64::INFINITY && !self.density.has_finite_mass() {
            return Err(Error::not_applicable(
                "The total mass",
                "the density grows without bound",
            ));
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
                return Err(too_wild());
            }
            z += self.width(z).min(self.width(z + self.width(z)));
            edges.push(z);
        }
        let panels: Vec<_> = edges
            .windows(2)
            .map(|ends| self.panel(ends[0], ends[1]))
            .collect();
        let mut below = vec![self.outwards(start, f64::NEG_INFINITY)?];
        let mut above = vec![Signed::ZERO; edges.len()];
        for index in 0..panels.len() {
            below.push(below[index] + panels[index]);
            let mirror = panels.len() - 1 - index;
            above[mirror] = above[mirror + 1] + panels[mirror];
        }
        Ok(Table {
            edges,
            below,
            above,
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
        let value = match table
            .edges
            .partition_point(|edge| *edge <= z)
            .checked_sub(1)
        {
            None => self.outwards(z, f64::NEG_INFINITY)?,
            Some(last) if last + 1 == table.edges.len() => {
                table.below[last] + self.outwards(table.edges[last], z)?
            }
            Some(index) => table.below[index] + self.panel(table.edges[index], z),
        };
        Ok(value.scaled(self.ln_scale))
    }

    fn sf(&self, t: f64) -> Result<Signed> {
        let (table, z) = (self.table()?, t.ln());
        let beyond = table.beyond.clone()?;
        let value = match table.edges.partition_point(|edge| *edge <= z) {
            0 => beyond + table.above[0] + self.outwards(table.edges[0], z)?,
            past if past == table.edges.len() => self.right_tail(z)?,
            next => beyond + table.above[next] + self.panel(z, table.edges[next]),
        };
        Ok(value.scaled(self.ln_scale))
    }

    fn mass(&self) -> Result<Signed> {
        let table = self.table()?;
        Ok((table.below[0] + table.above[0] + table.beyond.clone()?).scaled(self.ln_scale))
    }
}

fn too_wild() -> Error {
    Error::not_applicable(
        "The cdf",
        "with these settings the density varies too fast to integrate",
    )
}
