//! Lines, fills and text in CSS pixels, drawn as plotters elements.

use std::cell::RefCell;
use std::fmt::Error;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::backend::{Backend, Output, UNITS_PER_PIXEL};
use crate::frame::Point;
use crate::scene::Scene;
use crate::text::{decimal, ems};
use crate::ticks::Tick;

pub type Painted = Result<(), DrawingAreaErrorKind<Error>>;

pub struct Painter<'a> {
    area: DrawingArea<Backend<'a>, Shift>,
    dash: &'a RefCell<Vec<f64>>,
    pub scene: &'a Scene,
    /// Device pixels to a CSS pixel.
    ratio: f64,
}

fn units(pixels: f64) -> i32 {
    (pixels * UNITS_PER_PIXEL).round() as i32
}

fn place((x, y): Point) -> (i32, i32) {
    (units(x), units(y))
}

const SUPERSCRIPT: f64 = 0.78;

fn superscript(tick: &Tick) -> String {
    let write = |power: i32| decimal(f64::from(power), 0).replace(',', "");
    tick.exponent.map(write).unwrap_or_default()
}

pub fn tick_ems(tick: &Tick) -> f64 {
    ems(&tick.text) + SUPERSCRIPT * ems(&superscript(tick))
}

impl<'a> Painter<'a> {
    pub fn new(
        output: Output<'a>,
        dash: &'a RefCell<Vec<f64>>,
        scene: &'a Scene,
        height: f64,
        ratio: f64,
    ) -> Self {
        let size = (units(scene.width) as u32, units(height) as u32);
        Self {
            area: Backend { output, size, dash }.into_drawing_area(),
            dash,
            scene,
            ratio,
        }
    }

    /// The nearest boundary between device pixels.
    pub fn snap(&self, position: f64) -> f64 {
        (position * self.ratio).round() / self.ratio
    }

    pub fn stroke(&self, points: &[Point], color: RGBAColor, width: f64, dash: &[f64]) -> Painted {
        self.dash.replace(dash.to_vec());
        let points: Vec<_> = points.iter().copied().map(place).collect();
        self.area.draw(&PathElement::new(
            points,
            color.stroke_width(units(width) as u32),
        ))
    }

    pub fn fill(&self, corners: &[Point], color: RGBAColor) -> Painted {
        let corners: Vec<_> = corners.iter().copied().map(place).collect();
        self.area.draw(&Polygon::new(corners, color.filled()))
    }

    /// A rectangle with sharp edges.
    pub fn block(&self, from: Point, to: Point, color: RGBAColor) -> Painted {
        let [left, top, right, bottom] = [from.0, from.1, to.0, to.1].map(|edge| self.snap(edge));
        self.fill(
            &[(left, top), (right, top), (right, bottom), (left, bottom)],
            color,
        )
    }

    /// A sharp horizontal or vertical line in the ink's colour.
    pub fn hairline(&self, from: Point, to: Point, opacity: f64) -> Painted {
        let width = self.ratio.floor().max(1.0) / self.ratio;
        let corner = |(x, y): Point| (self.snap(x - width / 2.0), self.snap(y - width / 2.0));
        let to = corner(to);
        self.block(
            corner(from),
            (to.0 + width, to.1 + width),
            self.scene.ink.mix(opacity),
        )
    }

    pub fn disc(&self, centre: Point, radius: f64, color: RGBAColor) -> Painted {
        self.area
            .draw(&Circle::new(place(centre), units(radius), color.filled()))
    }

    fn style(&self, scale: f64, align: HPos, color: RGBAColor) -> TextStyle<'a> {
        let size = scale * self.scene.font_size * UNITS_PER_PIXEL;
        FontDesc::new(
            FontFamily::Name(&self.scene.font_family),
            size,
            FontStyle::Normal,
        )
        .color(&color)
        .pos(Pos::new(align, VPos::Center))
    }

    pub fn text(&self, text: &str, at: Point, align: HPos, color: RGBAColor) -> Painted {
        self.area
            .draw_text(text, &self.style(1.0, align, color), place(at))
    }

    /// Text in larger type, which is made smaller if it is longer than `room`.
    pub fn heading(&self, text: &str, start: Point, room: f64) -> Painted {
        let scale = (room / (ems(text) * self.scene.font_size)).min(1.2);
        let style = self.style(scale, HPos::Left, self.scene.ink.to_rgba());
        self.area.draw_text(text, &style, place(start))
    }

    /// An axis's label, made smaller if it is longer than `room`. An upright one reads upwards.
    pub fn axis_label(&self, text: &str, centre: Point, room: f64, is_upright: bool) -> Painted {
        let scale = (room / (ems(text) * self.scene.font_size)).min(1.0);
        let mut style = self.style(scale, HPos::Center, self.scene.ink.mix(0.9));
        if is_upright {
            style = style.transform(FontTransform::Rotate270);
        }
        self.area.draw_text(text, &style, place(centre))
    }

    pub fn tick_label(&self, tick: &Tick, (x, y): Point, align: HPos) -> Painted {
        let (em, color) = (self.scene.font_size, self.scene.ink.mix(0.75));
        if tick.exponent.is_none() {
            return self.text(&tick.text, (x, y), align, color);
        }
        let base = ems(&tick.text);
        let joint = x + em
            * match align {
                HPos::Left => base,
                HPos::Center => base - tick_ems(tick) / 2.0,
                HPos::Right => base - tick_ems(tick),
            };
        self.text(&tick.text, (joint, y), HPos::Right, color)?;
        let raised = self.style(SUPERSCRIPT, HPos::Left, color);
        self.area
            .draw_text(&superscript(tick), &raised, place((joint, y - 0.38 * em)))
    }
}
