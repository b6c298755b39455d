//! Lays a scene out, and draws its axes around its layers.

use std::cell::RefCell;

use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use crate::backend::Output;
use crate::frame::Frame;
use crate::labels::{self, Label};
use crate::painter::{Painted, Painter, tick_ems};
use crate::scene::{Axis, Scale, Scene};
use crate::ticks::{Tick, ticks};
use crate::{heat, layers, legend};

pub struct Chart<'a> {
    scene: &'a Scene,
    pub frame: Frame,
    /// The whole height, with the legend.
    pub height: f64,
    pub needed_left: f64,
    pub labels: Vec<Label<'a>>,
    x_ticks: Vec<Tick>,
    y_ticks: Vec<Tick>,
}

fn widest(ticks: &[Tick]) -> f64 {
    ticks.iter().map(tick_ems).fold(0.0, f64::max)
}

/// The middle of a tick's label under the x axis, which moves in if it would leave the sheet.
fn label_x(scene: &Scene, frame: Frame, tick: &Tick) -> f64 {
    let (x, _) = frame.at((scene.x.fraction(tick.at), 0.0));
    // The width is an estimate, which a wide typeface exceeds by up to a tenth.
    let half_width = 0.55 * tick_ems(tick) * scene.font_size;
    x.min(scene.width - half_width)
}

/// Ticks for `room` labels, or for fewer until `are_apart` holds of all neighbours.
fn spaced(axis: &Axis, room: f64, are_apart: impl Fn(&Tick, &Tick) -> bool) -> Vec<Tick> {
    let is_clear = |ticks: &[Tick]| ticks.windows(2).all(|pair| are_apart(&pair[0], &pair[1]));
    let mut found = ticks(axis, room);
    for share in [0.75, 0.5] {
        if !is_clear(&found) {
            found = ticks(axis, share * room);
        }
    }
    while !is_clear(&found) {
        found = found.into_iter().step_by(2).collect();
    }
    found
}

impl<'a> Chart<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        let em = scene.font_size;
        let above = legend::height(scene);
        let height = above + scene.height;
        let (top, bottom) = (above + 0.9 * em, height - 3.3 * em);
        let y_ticks = spaced(&scene.y, (bottom - top) / (2.8 * em), |low, high| {
            (scene.y.fraction(high.at) - scene.y.fraction(low.at)) * (bottom - top) >= 1.2 * em
        });
        // The usual labels all get the same room, so that the axes seldom shift.
        let needed_left = (2.4 + widest(&y_ticks).max(3.4)) * em;
        let left = needed_left.max(scene.least_left);
        let right = scene.width
            - em * if scene.heat.is_some() {
                heat::KEY_EMS
            } else {
                1.2
            };
        let frame = Frame {
            left,
            top,
            right,
            bottom,
        };
        let room = |ems: f64| (right - left) / (ems * em);
        let x_room = room((widest(&ticks(&scene.x, room(5.5))) + 1.5).max(5.5));
        let x_ticks = spaced(&scene.x, x_room, |first, second| {
            let gap = label_x(scene, frame, second) - label_x(scene, frame, first);
            gap >= ((tick_ems(first) + tick_ems(second)) / 2.0 + 0.5) * em
        });
        Self {
            scene,
            frame,
            labels: labels::place(scene, frame),
            height,
            needed_left,
            x_ticks,
            y_ticks,
        }
    }

    pub fn draw(&self, output: Output, ratio: f64) -> Painted {
        let (scene, dash) = (self.scene, RefCell::default());
        let painter = Painter::new(output, &dash, scene, self.height, ratio);
        painter.block(
            (0.0, 0.0),
            (scene.width, self.height),
            scene.paper.to_rgba(),
        )?;
        if let Some(map) = &scene.heat {
            heat::draw(&painter, self.frame, map)?;
        }
        self.draw_axes(&painter)?;
        for layer in &scene.layers {
            layers::draw(&painter, self.frame, layer)?;
        }
        for label in &self.labels {
            layers::write(&painter, label)?;
        }
        legend::draw(&painter)
    }

    fn draw_axes(&self, painter: &Painter) -> Painted {
        let (scene, em) = (self.scene, self.scene.font_size);
        let Frame {
            left,
            right,
            top,
            bottom,
        } = self.frame;
        for tick in &self.y_ticks {
            let (_, y) = self.frame.at((0.0, scene.y.fraction(tick.at)));
            if scene.heat.is_none() {
                let is_zero = tick.at == 0.0 && scene.y.has_zero();
                painter.hairline((left, y), (right, y), if is_zero { 0.3 } else { 0.08 })?;
            }
            painter.tick_label(tick, (left - 0.5 * em, y), HPos::Right)?;
        }
        painter.hairline((left, bottom), (right, bottom), 0.5)?;
        for tick in &self.x_ticks {
            let (x, _) = self.frame.at((scene.x.fraction(tick.at), 0.0));
            painter.hairline((x, bottom + 1.0), (x, bottom + 0.3 * em), 0.5)?;
            if scene.y.scale == Scale::Probability {
                painter.hairline((x, top), (x, bottom), 0.08)?;
            }
            let inside = label_x(scene, self.frame, tick);
            painter.tick_label(tick, (inside, bottom + 1.2 * em), HPos::Center)?;
        }
        let (centre, middle) = self.frame.at((0.5, 0.5));
        let across = 2.0 * (scene.width - centre);
        painter.axis_label(&scene.x.label, (centre, bottom + 2.55 * em), across, false)?;
        let up = bottom - top + 2.0 * em;
        painter.axis_label(&scene.y.label, (0.8 * em, middle), up, true)
    }
}
