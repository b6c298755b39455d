//! Drawing into the page's SVG writer, which is loaded only when a plot is exported.

use plotters_backend::text_anchor::HPos;
use plotters_backend::{BackendColor, BackendCoord, BackendStyle, BackendTextStyle, FontTransform};
use wasm_bindgen::prelude::*;

use crate::backend::UNITS_PER_PIXEL;

#[wasm_bindgen]
extern "C" {
    /// The `SvgWriter` of www/figure/svg.ts, which documents its methods.
    #[wasm_bindgen(typescript_type = "object")]
    pub type Svg;
    #[wasm_bindgen(method)]
    pub fn begin(this: &Svg, width: f64, height: f64);
    #[wasm_bindgen(method)]
    fn stroke(this: &Svg, points: &[f64], rgba: u32, width: f64, dash: &[f64]);
    #[wasm_bindgen(method)]
    fn fill(this: &Svg, corners: &[f64], rgba: u32);
    #[wasm_bindgen(method)]
    fn disc(this: &Svg, centre: &[f64], rgba: u32, radius: f64);
    #[wasm_bindgen(method)]
    fn write(this: &Svg, at: &[f64], rgba: u32, text: &str, size: f64, align: &str, up: bool);
}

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

impl Svg {
    pub fn path(
        &self,
        points: impl IntoIterator<Item = BackendCoord>,
        style: &impl BackendStyle,
        dash: &[f64],
    ) {
        let width = pixels(style.stroke_width());
        self.stroke(&flattened(points), rgba(style.color()), width, dash);
    }

    pub fn polygon(
        &self,
        corners: impl IntoIterator<Item = BackendCoord>,
        style: &impl BackendStyle,
    ) {
        self.fill(&flattened(corners), rgba(style.color()));
    }

    pub fn circle(&self, centre: BackendCoord, radius: u32, style: &impl BackendStyle) {
        self.disc(&flattened([centre]), rgba(style.color()), pixels(radius));
    }

    pub fn text(&self, text: &str, style: &impl BackendTextStyle, at: BackendCoord) {
        let align = match style.anchor().h_pos {
            HPos::Left => "start",
            HPos::Center => "middle",
            HPos::Right => "end",
        };
        let is_upright = matches!(style.transform(), FontTransform::Rotate270);
        let (color, size) = (rgba(style.color()), pixels(style.size()));
        self.write(&flattened([at]), color, text, size, align, is_upright);
    }
}
