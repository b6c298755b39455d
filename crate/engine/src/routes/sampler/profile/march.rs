//! Laying panels outward from the centre.

use super::panel::{LAST, PLACES, Panel};
use super::{Nodes, Noisy, Reading, Surveyor};
use crate::law::Side;
use crate::numeric::special::ln_add;

/// The most panels that one side surveys, and the most widths that it tries for each.
const MOST_PANELS: usize = 80;
const MOST_TRIES: usize = 14;
/// Nearer to a floor than this, relatively, rounding hides the distance to it.
const NEAREST_TO_FLOOR: f64 = 1e-9;

/// One side of the curve. Positions on it are distances from the centre.
pub(super) struct Flank {
    /// `None` once the survey can go no further, and the curve is extrapolated.
    surveyor: Option<Box<dyn Surveyor>>,
    /// The direction of Y.
    pub sign: f64,
    pub centre: f64,
    pub floor: f64,
    /// The logarithm of the share of an integral that may be left to extrapolation.
    pub negligible: f64,
    tolerance: f64,
    panels: Vec<Panel>,
    /// The value that the next panel starts from, and the width to try first.
    joint: Option<Noisy>,
    width: f64,
    /// The highest log density so far.
    peak: f64,
    /// The distance at which the body ends, once it has been passed.
    edge: Option<f64>,
}

impl Flank {
    pub fn new(
        surveyor: Box<dyn Surveyor>,
        side: Side,
        centre: f64,
        width: f64,
        floor: f64,
        tolerance: f64,
    ) -> Self {
        Self {
            surveyor: Some(surveyor),
            sign: if side == Side::Lower { -1.0 } else { 1.0 },
            centre,
            floor,
            negligible: tolerance.min(1e-3).ln() - 9.0,
            tolerance,
            panels: Vec::new(),
            joint: None,
            width,
            peak: f64::NEG_INFINITY,
            edge: None,
        }
    }

    /// Makes this side start from the other's value at the centre.
    pub fn join(&mut self, other: Noisy) {
        self.joint = Some(other);
    }

    /// The panel that holds this distance, laying those up to it.
    pub fn panel(&mut self, distance: f64) -> &Panel {
        while self.panels.last().is_none_or(|last| last.to() <= distance) {
            self.extend();
        }
        &self.panels[self.panels.partition_point(|panel| panel.to() <= distance)]
    }

    pub fn density(&mut self, distance: f64) -> Noisy {
        let panel = self.panel(distance);
        panel.mix(&panel.basis(distance))
    }

    pub fn slope(&mut self, distance: f64) -> f64 {
        self.panel(distance).slope(distance)
    }

    /// Z at this distance.
    pub fn level(&self, distance: f64) -> f64 {
        ln_add(self.floor.ln(), self.centre + self.sign * distance)
    }

    /// This distance, or the first node before it at which the density is e^−`depth`, even when it
    /// is multiplied by T on the right, or divided by T on the left.
    pub fn reach(&mut self, distance: f64, depth: f64) -> f64 {
        let (mut from, level) = (0.0, self.level(0.0));
        let (sign, centre, ln_floor) = (self.sign, self.centre, self.floor.ln());
        while from < distance {
            let panel = self.panel(from);
            let deep = |i: &usize| {
                let growth = (ln_add(ln_floor, centre + sign * panel.node(*i)) - level).abs();
                panel.reading[*i].ln + growth < -depth
            };
            if let Some(i) = (0..LAST).find(deep) {
                return panel.node(i).min(distance);
            }
            from = panel.to();
        }
        distance
    }

    fn extend(&mut self) {
        let from = self.panels.last().map_or(0.0, Panel::to);
        let at_floor = self.sign < 0.0
            && (self.centre - from).exp() < NEAREST_TO_FLOOR * self.floor
            && from > 0.0;
        let mut surveyor = self
            .surveyor
            .take()
            .filter(|_| self.panels.len() < MOST_PANELS && !at_floor);
        let panel = match surveyor
            .as_mut()
            .and_then(|surveyor| self.survey(surveyor.as_mut(), from))
        {
            Some(panel) => {
                self.surveyor = surveyor.filter(|_| from == 0.0 || !panel.reading[LAST].is_lost());
                panel
            }
            None => self.extrapolate(from, at_floor),
        };
        self.joint = Some(panel.reading[LAST]);
        self.panels.push(panel);
    }

    /// The next panel, narrowed until its values are within reach and a polynomial fits them.
    fn survey(&mut self, surveyor: &mut dyn Surveyor, from: f64) -> Option<Panel> {
        let (mut width, mut measured) = (self.width, 0);
        for tries_left in (0..MOST_TRIES).rev() {
            let nodes =
                self.turned(PLACES.map(|place| self.centre + self.sign * (from + width * place)));
            let mut panel = Panel {
                from,
                width,
                reading: self.turned(surveyor.scout(&nodes)),
            };
            let usable = self.usable_share(&panel.reading);
            if usable < 1.0 {
                width *= usable;
                continue;
            }
            let goals = self.goals(&panel);
            let goal = 0.3 * goals.into_iter().fold(f64::INFINITY, f64::min);
            let excess = |panel: &Panel| {
                let (size, explained) = panel.roughness();
                (size - explained).max(0.0) / goal
            };
            let may_narrow = tries_left > 2 && measured < 2;
            if !(may_narrow && excess(&panel) > 1.0) {
                panel.reading = self.turned(surveyor.measure(&nodes, &self.turned(goals)));
                measured += 1;
            }
            let excess = excess(&panel);
            // The last coefficients shrink like the seventh power of the width.
            let fitting = 0.9 * excess.powf(-1.0 / 7.0);
            if !panel.reading.iter().all(|value| value.ln.is_finite())
                || (may_narrow && excess > 1.0)
            {
                width *= fitting.clamp(0.3, 0.7);
                continue;
            }
            self.accept(&mut panel, fitting);
            return Some(panel);
        }
        None
    }

    /// From ascending order to outward order, or back.
    fn turned<T>(&self, mut values: [T; super::NODES]) -> [T; super::NODES] {
        if self.sign < 0.0 {
            values.reverse();
        }
        values
    }

    /// How far the log density should fall over a panel that starts at this height: by about two
    /// standard deviations of a normal density in the body, and by a share of the depth beyond.
    fn planned_fall(&self, ln_density: f64) -> f64 {
        let depth = (self.peak - ln_density).max(0.0);
        let score = (2.0 * depth).sqrt();
        let growth = if score < 12.0 { 1.4 } else { 1.6 };
        0.5 * (score + 2.1).max(growth * score).powi(2) - depth
    }

    /// The share of a scouted panel that neither falls too far nor is too noisy for its sampler.
    fn usable_share(&self, reading: &Reading) -> f64 {
        let lowest = reading[0].ln - 1.5 * self.planned_fall(reading[0].ln) - 1.5;
        let best = reading
            .iter()
            .map(Noisy::error)
            .fold(f64::INFINITY, f64::min);
        let usable = |value: &Noisy| value.ln > lowest && value.error() < (4.0 * best).max(0.7);
        match reading.iter().position(|value| !usable(value)) {
            Some(first) if first > 0 => PLACES[first - 1].clamp(0.1, 0.7),
            Some(_) => 0.5,
            None => 1.0,
        }
    }

    /// The mass at which the body ends.
    fn body_mass(&self) -> f64 {
        if self.tolerance < 1e-4 { 1e-6 } else { 1e-3 }
    }

    /// Roughly, the logarithm of the mass beyond each node.
    fn ln_masses(panel: &Panel) -> Nodes {
        let (slope, _) = panel.trend();
        let mut masses = [(panel.reading[LAST].ln - (-slope).max(0.0).ln()).min(0.0); super::NODES];
        for i in (0..LAST).rev() {
            let height = 0.5 * (panel.reading[i].ln + panel.reading[i + 1].ln);
            masses[i] = ln_add(
                masses[i + 1],
                height + (panel.width * (PLACES[i + 1] - PLACES[i])).ln(),
            );
        }
        masses
    }

    /// The relative error to aim at, at each node. It eases gradually past the body, because the
    /// mass and the stop-loss at the body's edge are integrals over what lies beyond.
    fn goals(&self, panel: &Panel) -> Nodes {
        let ln_masses = Self::ln_masses(panel);
        std::array::from_fn(|i| {
            let past_edge = self.edge.map_or(0.0, |edge| panel.node(i) - edge);
            let ln_mass = ln_masses[i]
                + if self.sign > 0.0 {
                    past_edge + 1.0
                } else {
                    0.0
                };
            let easing = (0.7 * ((0.3 * self.body_mass()).ln() - ln_mass))
                .exp()
                .clamp(1.0, 35.0);
            // Far past the stated range, the logarithm is held to a relative error instead.
            let far = 1e-3 * (-ln_masses[i] - if self.tolerance < 1e-4 { 75.0 } else { 35.0 });
            (0.8 * self.tolerance * easing)
                .min(0.25)
                .max(far * (1e3 * self.tolerance).min(1.0))
        })
    }

    /// Finishes a panel, and plans the next, which may be `fitting` times as wide.
    fn accept(&mut self, panel: &mut Panel, fitting: f64) {
        let (size, explained) = panel.roughness();
        for value in &mut panel.reading {
            value.bias += (size - explained).max(0.25 * size) + 8.0 * f64::EPSILON * value.ln.abs();
        }
        if let Some(joint) = &self.joint {
            panel.join(joint);
        }
        self.peak = panel
            .reading
            .iter()
            .fold(self.peak, |peak, value| peak.max(value.ln));
        let past_body = Self::ln_masses(panel)
            .iter()
            .position(|ln| *ln < self.body_mass().ln());
        self.edge = self.edge.or(past_body.map(|i| panel.node(i)));
        let (slope, bend) = panel.trend();
        let (fall, bend) = (self.planned_fall(panel.reading[LAST].ln), (-bend).max(0.0));
        let width = 2.0 * fall / ((slope * slope + 2.0 * bend * fall).sqrt() - slope);
        self.width = width.min(panel.width * fitting.clamp(0.7, 3.0));
    }

    /// Continues the last panel's trend. Next to a floor the density is a power of the distance, so
    /// the trend is nearly right; anywhere else the whole of its fall is in doubt.
    fn extrapolate(&self, from: f64, at_floor: bool) -> Panel {
        let (width, (slope, bend)) = self.panels.last().map_or((self.width, (0.0, 0.0)), |last| {
            (2.0 * last.width, last.trend())
        });
        let start = self.joint.unwrap_or(Noisy::certain(-width.ln(), 10.0));
        let (slope, bend) = (
            slope.min(-0.1 / width),
            if at_floor { 0.0 } else { bend.min(0.0) },
        );
        let doubt = if at_floor { 0.02 + start.error() } else { 3.0 };
        let reading = PLACES.map(|place| {
            let change = width * place * (slope + 0.5 * bend * width * place);
            start.scaled(change).widened(-doubt * change)
        });
        Panel {
            from,
            width,
            reading,
        }
    }
}
