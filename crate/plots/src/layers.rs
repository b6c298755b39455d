//! Draws one layer: a line, points with error bars, an area, bars or a rule.

use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use crate::chart::Frame;
use crate::clip::{Point, is_inside, pressed_inside, visible_runs};
use crate::painter::{Painted, Painter, ems};
use crate::scene::{Layer, Scale, Shape};

pub const FILL_OPACITY: f64 = 0.28;

pub fn draw(painter: &Painter, frame: Frame, layer: &Layer) -> Painted {
    let drawing = Drawing {
        painter,
        frame,
        layer,
    };
    match layer.shape {
        Shape::Line => drawing.line(&drawing.points(&layer.y), layer.width, &layer.dash),
        Shape::Points => drawing.dots(),
        Shape::Area => drawing.area(),
        Shape::Bars => drawing.bars(),
        Shape::Rule => drawing.rule(),
    }
}

struct Drawing<'a, 'b> {
    painter: &'a Painter<'b>,
    frame: Frame,
    layer: &'a Layer,
}

impl Drawing<'_, '_> {
    /// The layer's x with the given heights, in the unit square.
    fn points(&self, heights: &[f64]) -> Vec<Point> {
        let scene = self.painter.scene;
        let pairs = self.layer.x.iter().zip(heights);
        pairs
            .map(|(x, y)| (scene.x.fraction(*x), scene.y.fraction(*y)))
            .collect()
    }

    fn placed(&self, points: &[Point]) -> Vec<Point> {
        points.iter().map(|point| self.frame.at(*point)).collect()
    }

    /// The height in the unit square on which areas and bars stand.
    fn ground(&self) -> f64 {
        let axis = &self.painter.scene.y;
        if axis.scale == Scale::Log {
            0.0
        } else {
            axis.fraction(0.0).clamp(0.0, 1.0)
        }
    }

    fn line(&self, points: &[Point], width: f64, dash: &[f64]) -> Painted {
        let color = self.layer.color.to_rgba();
        let runs = visible_runs(points);
        runs.iter()
            .try_for_each(|run| self.painter.stroke(&self.placed(run), color, width, dash))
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
        for point in self
            .points(&layer.y)
            .into_iter()
            .filter(|point| is_inside(*point))
        {
            self.painter.disc(
                self.frame.at(point),
                1.5 * layer.width,
                layer.color.to_rgba(),
            )?;
        }
        Ok(())
    }

    fn area(&self) -> Painted {
        let upper = self.points(&self.layer.y);
        let mut lower = self.points(&self.layer.low);
        if lower.is_empty() {
            lower = upper.iter().map(|(x, _)| (*x, self.ground())).collect();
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
                self.layer.color.mix(FILL_OPACITY),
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
            let foot = self.frame.at((across(edges[1]), self.ground()));
            if foot.0 > top.0 && !height.is_nan() {
                let gap = if foot.0 - top.0 > 4.0 { 1.0 } else { 0.0 };
                self.painter.block(
                    (top.0 + gap, top.1),
                    foot,
                    self.layer.color.mix(FILL_OPACITY),
                )?;
            }
        }
        Ok(())
    }

    fn rule(&self) -> Painted {
        let (scene, layer) = (self.painter.scene, self.layer);
        let ends = match (layer.x.first(), layer.y.first()) {
            (Some(x), _) => [0.0, 1.0].map(|y| (scene.x.fraction(*x), y)),
            (None, Some(y)) => [0.0, 1.0].map(|x| (x, scene.y.fraction(*y))),
            (None, None) => return Ok(()),
        };
        if !is_inside(ends[1]) {
            return Ok(());
        }
        self.line(&ends, layer.width, &layer.dash)?;
        if layer.label.is_empty() {
            return Ok(());
        }
        let ((x, y), em) = (self.frame.at(ends[1]), scene.font_size);
        let below = layer.y.is_empty() || y - 1.3 * em < self.frame.top;
        let y = if below { y + 0.7 * em } else { y - 0.7 * em };
        let width = ems(&layer.label) * em;
        let fits = x + width + 0.4 * em < self.frame.right;
        let (x, left, align) = if fits {
            (x + 0.4 * em, x + 0.4 * em, HPos::Left)
        } else {
            (x - 0.4 * em, x - 0.4 * em - width, HPos::Right)
        };
        // Paper behind the label keeps it legible where curves cross it.
        let corners = ((left, y - 0.55 * em), (left + width, y + 0.55 * em));
        self.painter
            .block(corners.0, corners.1, scene.paper.mix(0.75))?;
        self.painter
            .text(&layer.label, (x, y), align, scene.ink.mix(0.75))
    }
}
