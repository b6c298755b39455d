//! Draws one layer: a line, points with error bars, an area, bars, a rule or a point mass.

use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBAColor};

use crate::clip::{is_inside, pressed_inside, visible_runs};
use crate::frame::{Frame, Point};
use crate::labels::Label;
use crate::painter::{Painted, Painter};
use crate::scene::{Layer, Shape};

pub const FILL_OPACITY: f64 = 0.28;

pub fn draw(painter: &Painter, frame: Frame, layer: &Layer) -> Painted {
    let drawing = Drawing {
        painter,
        frame,
        layer,
    };
    match layer.shape {
        Shape::Line if !layer.sizes.is_empty() => drawing.ribbon(),
        Shape::Line | Shape::Rule => {
            drawing.line(&painter.scene.path(layer), layer.width, &layer.dash)
        }
        Shape::Points | Shape::Mark => drawing.dots(),
        Shape::Area => drawing.area(),
        Shape::Bars => drawing.bars(),
        Shape::Mass => drawing.stem(),
        Shape::Grip | Shape::Text => Ok(()),
    }
}

pub fn write(painter: &Painter, Label { layer, place }: &Label) -> Painted {
    let scene = painter.scene;
    let color = match layer.shape {
        Shape::Grip => return Ok(()),
        Shape::Rule => scene.ink.mix(0.75),
        _ => layer.color.to_rgba(),
    };
    // Paper behind the label keeps it legible where curves cross it.
    let paper = scene.paper.mix(0.75);
    painter.block(place.at((0.03, 0.1)), place.at((0.97, 0.9)), paper)?;
    painter.text(&layer.text, place.at((0.5, 0.5)), HPos::Center, color)
}

struct Drawing<'a, 'b> {
    painter: &'a Painter<'b>,
    frame: Frame,
    layer: &'a Layer,
}

impl Drawing<'_, '_> {
    fn points(&self, heights: &[f64]) -> Vec<Point> {
        self.painter.scene.points(self.layer, heights)
    }

    fn color(&self) -> RGBAColor {
        self.layer.color.mix(self.layer.opacity)
    }

    fn placed(&self, points: &[Point]) -> Vec<Point> {
        points.iter().map(|point| self.frame.at(*point)).collect()
    }

    fn line(&self, points: &[Point], width: f64, dash: &[f64]) -> Painted {
        let color = self.color();
        let runs = visible_runs(points);
        runs.iter()
            .try_for_each(|run| self.painter.stroke(&self.placed(run), color, width, dash))
    }

    /// A line whose width changes along it. It ends at its last points inside the axes.
    fn ribbon(&self) -> Painted {
        let points = self.points(&self.layer.y).into_iter();
        let sized = Vec::from_iter(points.zip(&self.layer.sizes));
        for run in sized.split(|(point, _)| !is_inside(*point)) {
            let place = |index: usize| self.frame.at(run[index.min(run.len() - 1)].0);
            let edge = |index: usize, side: f64| {
                let (before, after) = (place(index.saturating_sub(1)), place(index + 1));
                let (sine, cosine) = (after.1 - before.1).atan2(after.0 - before.0).sin_cos();
                let (half, (x, y)) = (0.5 * side * self.layer.width * run[index].1, place(index));
                (x - half * sine, y + half * cosine)
            };
            let there = (0..run.len()).map(|index| edge(index, 1.0));
            let back = (0..run.len()).rev().map(|index| edge(index, -1.0));
            if run.len() > 1 {
                (self.painter).fill(&Vec::from_iter(there.chain(back)), self.color())?;
            }
        }
        Ok(())
    }

    fn dots(&self) -> Painted {
        let layer = self.layer;
        for (low, high) in self
            .points(&layer.low)
            .into_iter()
            .zip(self.points(&layer.high))
        {
            self.line(&[low, high], 0.7 * layer.width, &[])?;
        }
        for (index, point) in self.points(&layer.y).into_iter().enumerate() {
            if is_inside(point) {
                let radius = 1.5 * layer.width * layer.sizes.get(index).unwrap_or(&1.0);
                (self.painter).disc(self.frame.at(point), radius, self.color())?;
            }
        }
        Ok(())
    }

    fn area(&self) -> Painted {
        let upper = self.points(&self.layer.y);
        let mut lower = self.points(&self.layer.low);
        if lower.is_empty() {
            lower = upper
                .iter()
                .map(|(x, _)| (*x, self.painter.scene.ground()))
                .collect();
        }
        let columns: Vec<(Point, Point)> = upper.into_iter().zip(lower).collect();
        for run in
            columns.split(|(upper, lower)| upper.0.is_nan() || upper.1.is_nan() || lower.1.is_nan())
        {
            let there = run.iter().map(|column| column.0);
            let outline: Vec<Point> = there
                .chain(run.iter().rev().map(|column| column.1))
                .collect();
            self.painter.fill(
                &self.placed(&pressed_inside(&outline)),
                self.color().mix(FILL_OPACITY),
            )?;
        }
        Ok(())
    }

    fn bars(&self) -> Painted {
        let scene = self.painter.scene;
        let across = |x: f64| scene.x.fraction(x).clamp(0.0, 1.0);
        for (edges, height) in self.layer.x.windows(2).zip(&self.layer.y) {
            let top = self
                .frame
                .at((across(edges[0]), scene.y.fraction(*height).clamp(0.0, 1.0)));
            let foot = self.frame.at((across(edges[1]), scene.ground()));
            if foot.0 > top.0 && !height.is_nan() {
                let gap = if foot.0 - top.0 > 4.0 { 1.0 } else { 0.0 };
                self.painter
                    .block((top.0 + gap, top.1), foot, self.color().mix(FILL_OPACITY))?;
            }
        }
        Ok(())
    }

    fn stem(&self) -> Painted {
        let (stem, width) = (self.painter.scene.path(self.layer), self.layer.width);
        self.line(&stem, width, &[])?;
        match stem.last().filter(|tip| is_inside(**tip)) {
            Some(tip) => (self.painter).disc(self.frame.at(*tip), 2.0 * width, self.color()),
            None => Ok(()),
        }
    }
}
