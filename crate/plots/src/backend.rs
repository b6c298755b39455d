//! A plotters backend over one of the page's devices: a canvas or an SVG document.
//!
//! plotters' own backends have neither dashes nor sub-pixel positions. They also write numbers as
//! text, which would double the size of this module.

use std::cell::RefCell;
use std::convert::Infallible;

use plotters_backend::text_anchor::HPos;
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
    FontTransform,
};
use wasm_bindgen::prelude::*;

/// plotters' coordinates are whole numbers, so it draws in units of this fraction of a pixel.
pub const UNITS_PER_PIXEL: f64 = 24.0;

#[wasm_bindgen]
extern "C" {
    /// The `Device` of www/figure/device.ts, which documents its methods.
    #[wasm_bindgen(typescript_type = "object")]
    pub type Device;
    #[wasm_bindgen(method)]
    pub fn begin(this: &Device, width: f64, height: f64);
    #[wasm_bindgen(method)]
    fn stroke(this: &Device, points: &[f64], rgba: u32, width: f64, dash: &[f64]);
    #[wasm_bindgen(method)]
    fn fill(this: &Device, corners: &[f64], rgba: u32);
    #[wasm_bindgen(method)]
    fn disc(this: &Device, centre: &[f64], rgba: u32, radius: f64);
    #[wasm_bindgen(method)]
    fn write(this: &Device, at: &[f64], rgba: u32, text: &str, size: f64, align: &str, up: bool);
}

pub struct Backend<'a> {
    pub device: &'a Device,
    pub size: (u32, u32),
    /// The pattern of the next path, in pixels, which plotters' styles cannot carry.
    pub dash: &'a RefCell<Vec<f64>>,
}

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

fn pixels(units: impl Into<f64>) -> f64 {
    units.into() / UNITS_PER_PIXEL
}

fn flattened(points: impl IntoIterator<Item = BackendCoord>) -> Vec<f64> {
    let mut flat = Vec::new();
    for (x, y) in points {
        flat.extend_from_slice(&[pixels(x), pixels(y)]);
    }
    flat
}

fn rgba(BackendColor { rgb, alpha }: BackendColor) -> u32 {
    u32::from_be_bytes([rgb.0, rgb.1, rgb.2, (255.0 * alpha + 0.5) as u8])
}

impl DrawingBackend for Backend<'_> {
    type ErrorType = Infallible;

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
        let (color, width) = (rgba(style.color()), pixels(style.stroke_width()));
        self.device
            .stroke(&flattened(path), color, width, &self.dash.borrow());
        Ok(())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        self.device.fill(&flattened(corners), rgba(style.color()));
        Ok(())
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        centre: BackendCoord,
        radius: u32,
        style: &S,
        _fill: bool,
    ) -> Drawn {
        self.device
            .disc(&flattened([centre]), rgba(style.color()), pixels(radius));
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: BackendCoord) -> Drawn {
        let align = match style.anchor().h_pos {
            HPos::Left => "start",
            HPos::Center => "center",
            HPos::Right => "end",
        };
        let is_upright = matches!(style.transform(), FontTransform::Rotate270);
        let (color, size) = (rgba(style.color()), pixels(style.size()));
        self.device
            .write(&flattened([at]), color, text, size, align, is_upright);
        Ok(())
    }
}
