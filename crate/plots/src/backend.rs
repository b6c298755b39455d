//! One plotters backend over a canvas or an SVG document, with dashes and sub-pixel positions.

use std::cell::RefCell;
use std::fmt::Error;

use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::js_sys::Array;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

use crate::svg::Svg;

/// plotters' coordinates are whole numbers, so it draws in units of this fraction of a pixel.
pub const UNITS_PER_PIXEL: f64 = 24.0;

pub enum Output<'a> {
    Canvas(CanvasBackend, CanvasRenderingContext2d),
    Svg(&'a mut Svg),
}

impl Output<'_> {
    /// Sizes the canvas, with `ratio` of its own pixels to each CSS pixel.
    pub fn canvas(canvas: HtmlCanvasElement, size: [f64; 2], ratio: f64) -> Option<Self> {
        let [width, height] = size.map(|length| (length * ratio).round() as u32);
        if (canvas.width(), canvas.height()) != (width, height) {
            canvas.set_width(width);
            canvas.set_height(height);
        }
        let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
        let unit = ratio / UNITS_PER_PIXEL;
        context.set_transform(unit, 0.0, 0.0, unit, 0.0, 0.0).ok()?;
        context.set_line_join("round");
        Some(Self::Canvas(
            CanvasBackend::with_canvas_object(canvas)?,
            context,
        ))
    }
}

pub struct Backend<'a> {
    pub output: Output<'a>,
    pub size: (u32, u32),
    /// The pattern of the next path, in pixels, which plotters' styles cannot carry.
    pub dash: &'a RefCell<Vec<f64>>,
}

type Drawn = Result<(), DrawingErrorKind<Error>>;

fn failure<E>(_: E) -> DrawingErrorKind<Error> {
    DrawingErrorKind::DrawingError(Error)
}

impl DrawingBackend for Backend<'_> {
    type ErrorType = Error;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, color: BackendColor) -> Drawn {
        self.fill_polygon([(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)], &color)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        let dash = self.dash.borrow();
        match &mut self.output {
            Output::Canvas(canvas, context) => {
                let pattern: Array = dash
                    .iter()
                    .map(|length| JsValue::from(length * UNITS_PER_PIXEL))
                    .collect();
                context.set_line_dash(&pattern).map_err(failure)?;
                canvas.draw_path(path, style).map_err(failure)?;
            }
            Output::Svg(svg) => svg.path(path, style, &dash),
        }
        Ok(())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        match &mut self.output {
            Output::Canvas(canvas, _) => canvas.fill_polygon(corners, style).map_err(failure)?,
            Output::Svg(svg) => svg.polygon(corners, style),
        }
        Ok(())
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        centre: BackendCoord,
        radius: u32,
        style: &S,
        _fill: bool,
    ) -> Drawn {
        match &mut self.output {
            Output::Canvas(canvas, _) => canvas
                .draw_circle(centre, radius, style, true)
                .map_err(failure)?,
            Output::Svg(svg) => svg.circle(centre, radius, style),
        }
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: BackendCoord) -> Drawn {
        match &mut self.output {
            Output::Canvas(canvas, _) => canvas.draw_text(text, style, at).map_err(failure)?,
            Output::Svg(svg) => svg.text(text, style, at),
        }
        Ok(())
    }
}
