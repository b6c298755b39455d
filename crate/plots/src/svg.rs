//! Writes shapes and text as the elements of an SVG document.

use plotters_backend::text_anchor::HPos;
use plotters_backend::{BackendColor, BackendCoord, BackendStyle, BackendTextStyle, FontTransform};

/// An SVG document that is being written. Positions and lengths arrive in plotters' units.
pub struct Svg {
    text: String,
    units_per_pixel: f64,
}

/// XML has no way to write control characters, so they become spaces.
fn escaped(text: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(is_forbidden, " ")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

fn rounded(value: f64) -> f64 {
    (100.0 * value).round() / 100.0
}

fn listed(values: impl Iterator<Item = f64>) -> String {
    let texts: Vec<String> = values.map(|value| rounded(value).to_string()).collect();
    texts.join(" ")
}

/// Drawing programs do not all read an opacity within the colour.
fn colored(attribute: &str, BackendColor { rgb, alpha }: BackendColor) -> String {
    let (red, green, blue) = rgb;
    let color = format!(r##"{attribute}="#{red:02x}{green:02x}{blue:02x}""##);
    if alpha < 1.0 {
        format!(r#"{color} {attribute}-opacity="{}""#, rounded(alpha))
    } else {
        color
    }
}

impl Svg {
    pub fn new(title: &str, [width, height]: [f64; 2], font: &str, units_per_pixel: f64) -> Self {
        let (title, font) = (escaped(title), escaped(font));
        let text = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"{font}\" stroke-linejoin=\"round\">\
             <title>{title}</title>\n"
        );
        Self {
            text,
            units_per_pixel,
        }
    }

    pub fn finish(self) -> String {
        self.text + "</svg>\n"
    }

    fn pixels(&self, units: impl Into<f64>) -> f64 {
        rounded(units.into() / self.units_per_pixel)
    }

    fn points(&self, points: impl IntoIterator<Item = BackendCoord>) -> String {
        let flat = points.into_iter().flat_map(|(x, y)| [x, y]);
        listed(flat.map(|units| self.pixels(units)))
    }

    /// `dash` is in pixels.
    pub fn path(
        &mut self,
        points: impl IntoIterator<Item = BackendCoord>,
        style: &impl BackendStyle,
        dash: &[f64],
    ) {
        let (points, color) = (self.points(points), colored("stroke", style.color()));
        let width = self.pixels(style.stroke_width());
        let dash = match dash {
            [] => String::new(),
            _ => format!(r#" stroke-dasharray="{}""#, listed(dash.iter().copied())),
        };
        self.text += &format!(
            "<polyline points=\"{points}\" {color}{dash} stroke-width=\"{width}\" fill=\"none\"/>\n"
        );
    }

    pub fn polygon(
        &mut self,
        corners: impl IntoIterator<Item = BackendCoord>,
        style: &impl BackendStyle,
    ) {
        let (points, color) = (self.points(corners), colored("fill", style.color()));
        self.text += &format!("<polygon points=\"{points}\" {color}/>\n");
    }

    pub fn circle(&mut self, (x, y): BackendCoord, radius: u32, style: &impl BackendStyle) {
        let (x, y, radius) = (self.pixels(x), self.pixels(y), self.pixels(radius));
        let color = colored("fill", style.color());
        self.text += &format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\" {color}/>\n");
    }

    /// The text is centred vertically on its point.
    pub fn text(&mut self, text: &str, style: &impl BackendTextStyle, (x, y): BackendCoord) {
        let (x, y, size) = (self.pixels(x), self.pixels(y), self.pixels(style.size()));
        let anchor = match style.anchor().h_pos {
            HPos::Left => "start",
            HPos::Center => "middle",
            HPos::Right => "end",
        };
        let turn = match style.transform() {
            FontTransform::Rotate270 => format!(r#" transform="rotate(-90 {x} {y})""#),
            _ => String::new(),
        };
        let (color, text) = (colored("fill", style.color()), escaped(text));
        self.text += &format!(
            "<text x=\"{x}\" y=\"{y}\" dy=\"0.32em\" font-size=\"{size}\" \
             text-anchor=\"{anchor}\"{turn} {color}>{text}</text>\n"
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_stays_text() {
        let text = Svg::new("<b>&\u{0}\"", [10.0, 10.0], "serif", 1.0).finish();
        assert!(text.contains("<title>&lt;b&gt;&amp; &quot;</title>"));
    }
}
