//! Lays a scene out, and draws its axes around its layers.

use std::cell::RefCell;

use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use crate::backend::Output;
use crate::clip::Point;
use crate::painter::{Painted, Painter, tick_ems};
use crate::scene::{Scale, Scene};
use crate::ticks::{Tick, ticks};
use crate::{heat, layers, legend};

/// The rectangle inside the axes, in CSS pixels.
#[derive(Clone, Copy)]
pub struct Frame {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Frame {
    /// The position of a point of the unit square, whose y runs upwards.
    pub fn at(&self, (x, y): Point) -> Point {
        (
            self.left + x * (self.right - self.left),
            self.bottom + y * (self.top - self.bottom),
        )
    }
}

pub struct Chart<'a> {
    scene: &'a Scene,
    pub frame: Frame,
    /// The whole height, with the legend.
    pub height: f64,
    pub needed_left: f64,
    x_ticks: Vec<Tick>,
    y_ticks: Vec<Tick>,
}

fn widest(ticks: &[Tick]) -> f64 {
    ticks.iter().map(tick_ems).fold(0.0, f64::max)
}

impl<'a> Chart<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        let em = scene.font_size;
        let above = legend::height(scene);
        let height = above + scene.height;
        let (top, bottom) = (above + 0.9 * em, height - 3.3 * em);
        let y_ticks = ticks(&scene.y, (bottom - top) / (2.8 * em));
        // The usual labels all get the same room, so that the axes seldom shift.
        let needed_left = (2.4 + widest(&y_ticks).max(3.4)) * em;
        let left = needed_left.max(scene.least_left);
        let right = scene.width
            - em * if scene.heat.is_some() {
                heat::KEY_EMS
            } else {
                1.2
            };
        let room = |ems: f64| (right - left) / (ems * em);
        let x_ticks = ticks(
            &scene.x,
            room((widest(&ticks(&scene.x, room(5.5))) + 2.5).max(5.5)),
        );
        Self {
            scene,
            frame: Frame {
                left,
                top,
                right,
                bottom,
            },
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
        legend::draw(&painter)
    }

    fn draw_axes(&self, painter: &Painter) -> Painted {
        let (scene, em) = (self.scene, self.scene.font_size);
        let Frame {
            left,
            right,
            bottom,
            ..
        } = self.frame;
        for tick in &self.y_ticks {
            let (_, y) = self.frame.at((0.0, scene.y.fraction(tick.at)));
            if scene.heat.is_none() {
                let is_zero = tick.at == 0.0 && scene.y.scale != Scale::Log;
                painter.hairline((left, y), (right, y), if is_zero { 0.3 } else { 0.08 })?;
            }
            painter.tick_label(tick, (left - 0.5 * em, y), HPos::Right)?;
        }
        painter.hairline((left, bottom), (right, bottom), 0.5)?;
        for tick in &self.x_ticks {
            let (x, _) = self.frame.at((scene.x.fraction(tick.at), 0.0));
            painter.hairline((x, bottom + 1.0), (x, bottom + 0.3 * em), 0.5)?;
            let inside = x.min(scene.width - tick_ems(tick) * em / 2.0);
            painter.tick_label(tick, (inside, bottom + 1.2 * em), HPos::Center)?;
        }
        let (centre, middle) = self.frame.at((0.5, 0.5));
        painter.text(
            &scene.x.label,
            (centre, bottom + 2.55 * em),
            HPos::Center,
            scene.ink.mix(0.9),
        )?;
        painter.upright_text(&scene.y.label, (0.8 * em, middle))
    }
}
