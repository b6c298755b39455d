//! A sum T = D + B of fixed amounts D, which have a list of totals, and of other terms B, which have a law of their own.
//!
//! Each quantity of T is the mean over D of that of B at x − D. All parts are positive, so T's tails are
//! as good as B's. With many totals, B is read from a table first.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use super::{Plan, atoms};
use crate::base::{Estimate, Result, largest, progress, smallest};
use crate::law::{Aim, Atoms, Bulk, Quantity, Reading, Side, Source, Stage, boxed};
use crate::model::{Dependence, Terms};
use crate::numeric::chebyshev::{Chebyshev, remainder, value_and_slope};
use crate::numeric::roots::Search;
use crate::routes::Route;
use crate::routes::transform::claims::MOST_WAVES;

/// Up to this many totals, B is read directly.
const FEW_TOTALS: usize = 24;
/// The nodes of a cell of the table.
const CELL_NODES: usize = 20;
/// The length of a cell in ln |x|. A law whose features need shorter cells than the first has no table.
const CELL_LENGTHS: [f64; 2] = [0.01, 0.5];
/// The absolute error that a first reading of B may have, in its quantity's units. It computes no tail.
const FIRST_ERROR: f64 = 1e-13;
/// The most passes over B. The error that is asked of it can be squared this often before it underflows.
const MOST_PASSES: usize = 6;
/// The milliseconds to read B directly, and to read a few hundred values of it from the table.
const READING_COST: f64 = 5e-3;
const TABLE_COST: f64 = 0.03;

static CHEBYSHEV: LazyLock<Chebyshev<CELL_NODES>> = LazyLock::new(Chebyshev::new);

/// The two independent parts of a sum.
pub(super) struct Parts {
    /// The law of D.
    pub totals: Atoms,
    /// The plan of B.
    pub others: Plan,
}

impl Parts {
    /// The parts of a sum that has a density and these `atoms`, with a `plan` for B. `None` if it has no fixed
    /// amounts, or the route for claims had better take them too.
    pub fn of(
        terms: &Terms,
        atoms: &Atoms,
        plan: impl Fn(Terms) -> Result<Plan>,
    ) -> Result<Option<Arc<Self>>> {
        let (fixed, others) = terms.kinds().split_at(terms.fixed_kinds());
        if fixed.is_empty() {
            return Ok(None);
        }
        let totals = match atoms::list(fixed, 0.0) {
            // That route needs no list, since the other terms smooth most totals away.
            Err(_) if matches!(terms.dependence(), Dependence::Independent) => return Ok(None),
            listed => listed?,
        };
        // Under a limit B's density has many jumps, which no table follows.
        let has_limits = others.iter().any(|kind| kind.limit().is_finite());
        let likely = |atoms: &Atoms| atoms.iter().filter(|atom| atom.1 > 1e-16).count();
        if has_limits && likely(atoms).max(likely(&totals)) <= MOST_WAVES {
            return Ok(None);
        }
        let others = plan(terms.with_kinds(others))?;
        Ok(Some(Arc::new(Self { totals, others })))
    }

    /// The one stage of the sum's continuous part.
    pub fn stage(self: &Arc<Self>) -> Stage {
        let (parts, others) = (self.clone(), &self.others.law.continuous);
        Stage {
            route: Route::Compound,
            aim: others.aim,
            cost: others.stages[0].cost + TABLE_COST * self.totals.len() as f64,
            reach: f64::NEG_INFINITY,
            build: Box::new(move |aim| Ok(Some(boxed(Shifted::new(parts.clone(), aim)?)))),
            source: Default::default(),
        }
    }
}

/// One quantity of B on one cell: a Chebyshev series with its error, or `None` if none fits.
type Cell = Option<([f64; CELL_NODES], f64)>;

/// What identifies a cell: the quantity's index, whether x is negative, and the place along ln |x|.
type CellName = (usize, bool, i32);

struct Shifted {
    parts: Arc<Parts>,
    aim: Aim,
    /// The length of the table's cells, if there is a table.
    cell_length: Option<f64>,
    cells: Mutex<BTreeMap<CellName, Cell>>,
    /// The width of B's body.
    unit: f64,
    bulk: Bulk,
    ends: [Estimate; 2],
    is_sampled: bool,
}

impl Shifted {
    fn new(parts: Arc<Parts>, aim: Aim) -> Result<Self> {
        let (totals, others) = (&parts.totals, &parts.others.law.continuous);
        let bulk = others.bulk()?;
        let narrowest = smallest(parts.others.terms.kinds().iter().map(|kind| kind.sigma));
        let length = (2.0 * narrowest)
            .min(bulk.width / bulk.centre.abs())
            .min(CELL_LENGTHS[1]);
        let end = |side: Side| -> Result<Estimate> {
            let end = others
                .end(side)?
                .plus(Estimate::exact(totals.ends[side as usize]));
            Ok(if end.value.is_finite() {
                end
            } else {
                Estimate::exact(end.value)
            })
        };
        let mut this = Self {
            aim,
            cell_length: (totals.len() > FEW_TOTALS && length >= CELL_LENGTHS[0]).then_some(length),
            cells: Mutex::default(),
            unit: bulk.width,
            bulk,
            ends: [end(Side::Lower)?, end(Side::Upper)?],
            is_sampled: others.body()?.is_sampled(),
            parts: parts.clone(),
        };
        let [from, to] = [0, totals.len() - 1].map(|index| bulk.centre + totals.get(index).0);
        let [low, centre, high] = [0.16, 0.5, 0.84].map(|p| {
            let cdf = |x: f64| this.mean_over_totals(Quantity::Mass(Side::Lower), x, 1e-6, true);
            let search = Search::anywhere(bulk.width + 0.1 * (to - from))
                .to(1e-4 * bulk.width.min(bulk.centre.abs().max(1e-6 * bulk.width)));
            let root = search.secant(from, |x| cdf(x).map_or(f64::NAN, |mass| mass.value - p));
            root.unwrap_or_else(|failure| failure.last)
        });
        progress::check()?;
        this.bulk = Bulk {
            centre,
            width: (0.5 * (high - low)).max(1e-3 * bulk.width),
        };
        Ok(this)
    }

    /// The usual size of a quantity of B.
    fn unit_of(&self, quantity: Quantity) -> f64 {
        match quantity {
            Quantity::Density => self.unit.recip(),
            Quantity::Mass(_) => 1.0,
            Quantity::Excess(_) => self.unit,
        }
    }

    /// The quantity of B, where an absolute error that is `allowed` does no harm.
    fn direct(&self, quantity: Quantity, x: f64, allowed: f64) -> Result<Estimate> {
        progress::advance(READING_COST)?;
        Ok(self
            .parts
            .others
            .law
            .continuous
            .read(quantity, x, allowed.ln())?
            .exp())
    }

    fn cell(&self, quantity: Quantity, name: CellName, length: f64) -> Result<Cell> {
        let cells = || self.cells.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(cell) = cells().get(&name) {
            return Ok(*cell);
        }
        let (from, sign) = (length * f64::from(name.2), if name.1 { -1.0 } else { 1.0 });
        let allowed = FIRST_ERROR * self.unit_of(quantity);
        let points = CHEBYSHEV.points(from, from + length);
        let read = |ln_x: &f64| self.direct(quantity, sign * ln_x.exp(), allowed);
        let found: Vec<Estimate> = points.iter().map(read).collect::<Result<_>>()?;
        let series = CHEBYSHEV.series(&std::array::from_fn(|j| found[j].value));
        let size = largest(found.iter().map(|node| node.value));
        // Rounding ln |x| moves a value by its slope.
        let slope = 4.0 * series[1].abs() / length;
        let rounding = f64::EPSILON * (4.0 * size + slope * (1.0 + from.abs()));
        let noise = largest(found.iter().map(|node| node.error)) + rounding;
        let fits = remainder(&series) <= 3.0 * noise + 0.01 * allowed && noise.is_finite();
        let cell = fits.then(|| (series, 2.0 * noise + 3.0 * remainder(&series)));
        cells().insert(name, cell);
        Ok(cell)
    }

    /// The mean of B's quantity at x − D, to an absolute error that is `allowed` or as the table gives it.
    fn mean_over_totals(
        &self,
        quantity: Quantity,
        x: f64,
        allowed: f64,
        uses_table: bool,
    ) -> Result<Estimate> {
        let (totals, others) = (&self.parts.totals, &self.parts.others.law.continuous);
        let number = match quantity {
            Quantity::Density => 0,
            Quantity::Mass(side) => 1 + side as usize,
            Quantity::Excess(side) => 3 + side as usize,
        };
        // The quantity of B is taken to stay below this, whatever D is.
        let most = match quantity {
            Quantity::Density => 1e3 / self.unit,
            Quantity::Mass(_) => 1.0,
            Quantity::Excess(_) => {
                x.abs() + totals.unlisted.size + others.mean.value.abs() + 1e3 * self.unit
            }
        };
        let side = quantity.side(x, self.bulk.centre);
        let unlisted = match others.sign == Some(-side.sign()) {
            true => totals.unlisted_beyond(side, x),
            false => totals.unlisted.mass,
        };
        let (mut sum, mut last) = (Estimate::new(0.0, unlisted * most), None);
        for (total, mass) in totals.iter() {
            let (y, allowed) = (x - total, allowed / (mass * totals.len() as f64));
            let mut tabulated = None;
            if let Some(length) = self.cell_length.filter(|_| uses_table && y != 0.0) {
                let place = y.abs().ln() / length;
                let name = (number, y < 0.0, place.floor() as i32);
                if last.as_ref().is_none_or(|(known, _)| *known != name) {
                    last = Some((name, self.cell(quantity, name, length)?));
                }
                if let Some((_, Some((series, error)))) = &last {
                    let u = 2.0 * (place - place.floor()) - 1.0;
                    tabulated = Some(Estimate::new(value_and_slope(series, u).0, *error));
                }
            }
            let part = match tabulated {
                Some(part) => part,
                None if allowed > most => Estimate::new(0.0, most),
                None => self.direct(quantity, y, allowed)?,
            };
            sum.accumulate(part, mass);
        }
        sum.error += totals.rounding * sum.value.abs();
        Ok(sum)
    }
}

impl Source for Shifted {
    fn bulk(&self) -> Bulk {
        self.bulk
    }

    fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        let side = quantity.side(x, self.bulk.centre);
        if side.sign() * (x - self.ends[side as usize].value) >= 0.0 {
            return Ok(Reading::ZERO);
        }
        let unit = self.unit_of(quantity);
        let (mut allowed, mut best) = (FIRST_ERROR * unit, Reading::UNKNOWN);
        // Each later pass asks B for what the one before has shown to be needed.
        for pass in 0.. {
            let found = self.mean_over_totals(quantity, x, allowed, pass == 0)?;
            let reading = match found.value == 0.0 && found.error == 0.0 {
                true => Reading::ZERO,
                false => Reading::from_absolute(found.value, found.error),
            };
            best = best.or_better(reading);
            let tolerance = 0.3 * self.aim.at(found.value / unit);
            // If B did not give what it was asked for, asking for more is of no use.
            let can_improve = pass == 0
                || (found.error <= 3.0 * allowed && allowed > 1e-280 && pass < MOST_PASSES);
            if best.suffices(tolerance, negligible) || !can_improve {
                break;
            }
            allowed = match best.error() < 1.0 {
                true => 0.1 * tolerance * found.value,
                false => unit * (allowed / unit).powi(2),
            }
            .max(0.1 * negligible.exp())
            .max(1e-290);
        }
        Ok(best)
    }

    fn is_sampled(&self) -> bool {
        self.is_sampled
    }

    fn end(&self, side: Side) -> Option<Estimate> {
        Some(self.ends[side as usize])
    }
}
