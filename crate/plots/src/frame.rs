//! Points and rectangles on the sheet.

pub type Point = (f64, f64);

/// A rectangle in CSS pixels, such as the one inside the axes.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Frame {
    pub fn around((x, y): Point, width: f64, height: f64) -> Self {
        Self {
            left: x - width / 2.0,
            top: y - height / 2.0,
            right: x + width / 2.0,
            bottom: y + height / 2.0,
        }
    }

    pub fn between(from: Point, to: Point) -> Self {
        Self {
            left: from.0.min(to.0),
            top: from.1.min(to.1),
            right: from.0.max(to.0),
            bottom: from.1.max(to.1),
        }
    }

    /// The position of a point of the unit square, whose y runs upwards.
    pub fn at(&self, (x, y): Point) -> Point {
        (
            self.left + x * (self.right - self.left),
            self.bottom + y * (self.top - self.bottom),
        )
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    /// The same rectangle, moved sideways as little as it takes to lie within `outer`.
    pub fn slid_into(self, outer: &Self) -> Self {
        let shift = (outer.right - self.right)
            .min(0.0)
            .max(outer.left - self.left);
        Self {
            left: self.left + shift,
            right: self.right + shift,
            ..self
        }
    }
}
