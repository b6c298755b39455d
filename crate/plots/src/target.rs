//! One plotters backend over a canvas or an SVG document, with dashes and sub-pixel positions.

use std::cell::RefCell;
use std::fmt::Error;

use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::JsValue;
use web_sys::{CanvasRenderingContext2d, js_sys::Array};

use crate::svg;

/// plotters' coordinates are whole numbers, so it draws in units of this fraction of a pixel.
pub const UNITS_PER_PIXEL: f64 = 24.0;

pub enum Output<'a> {
    Canvas(CanvasBackend, CanvasRenderingContext2d),
    Svg(&'a mut String),
}

pub struct Target<'a> {
    pub output: Output<'a>,
    pub size: (u32, u32),
    /// The pattern of the next path, which plotters' styles cannot carry.
    pub dash: &'a RefCell<Vec<i32>>,
}

type Drawn = Result<(), DrawingErrorKind<Error>>;

fn failure<E>(_: E) -> DrawingErrorKind<Error> {
    DrawingErrorKind::DrawingError(Error)
}

impl DrawingBackend for Target<'_> {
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
                let pattern: Array = dash.iter().copied().map(JsValue::from).collect();
                context.set_line_dash(&pattern).map_err(failure)?;
                canvas.draw_path(path, style).map_err(failure)
            }
            Output::Svg(out) => svg::path(out, path, style, &dash).map_err(failure),
        }
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        match &mut self.output {
            Output::Canvas(canvas, _) => canvas.fill_polygon(corners, style).map_err(failure),
            Output::Svg(out) => svg::polygon(out, corners, style).map_err(failure),
        }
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
                .map_err(failure),
            Output::Svg(out) => svg::disc(out, centre, radius, style).map_err(failure),
        }
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: BackendCoord) -> Drawn {
        match &mut self.output {
            Output::Canvas(canvas, _) => canvas.draw_text(text, style, at).map_err(failure),
            Output::Svg(out) => svg::text(out, text, style, at).map_err(failure),
        }
    }
}
