//! Cuts lines to the unit square. plotters moves outside points to the edge, which bends a line.

use crate::frame::Point;

/// Far enough outside the square that a line towards it looks vertical, yet safe to subtract.
const FAR: f64 = 1e9;

pub fn is_inside((x, y): Point) -> bool {
    let within = |value| (-1e-9..=1.0 + 1e-9).contains(&value);
    within(x) && within(y)
}

/// The visible runs of a line. A point that is not a number leaves a gap.
pub fn visible_runs(points: &[Point]) -> Vec<Vec<Point>> {
    let mut runs: Vec<Vec<Point>> = Vec::new();
    for pair in points.windows(2) {
        let Some((from, to)) = visible_part(pair[0], pair[1]) else {
            continue;
        };
        match runs.last_mut() {
            Some(run) if run.last() == Some(&from) => run.push(to),
            _ => runs.push(vec![from, to]),
        }
    }
    runs
}

/// Liang and Barsky's method.
fn visible_part(from: Point, to: Point) -> Option<(Point, Point)> {
    if is_inside(from) && is_inside(to) {
        return Some((from, to));
    }
    if [from.0, from.1, to.0, to.1]
        .iter()
        .any(|value| value.is_nan())
    {
        return None;
    }
    let near = |(x, y): Point| (x.clamp(-FAR, FAR), y.clamp(-FAR, FAR));
    let (from, to) = (near(from), near(to));
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let (mut enter, mut leave) = (0f64, 1f64);
    for (outward, slack) in [
        (-dx, from.0),
        (dx, 1.0 - from.0),
        (-dy, from.1),
        (dy, 1.0 - from.1),
    ] {
        if outward < 0.0 {
            enter = enter.max(slack / outward);
        } else if outward > 0.0 {
            leave = leave.min(slack / outward);
        } else if slack < 0.0 {
            return None;
        }
    }
    let along = |t: f64| {
        if t == 1.0 {
            to
        } else {
            (from.0 + t * dx, from.1 + t * dy)
        }
    };
    (enter < leave).then(|| (along(enter), along(leave)))
}

/// An edge of a filled area, pressed into the square without changing the part that is inside.
pub fn pressed_inside(points: &[Point]) -> Vec<Point> {
    let press = |(x, y): Point| (x.clamp(0.0, 1.0), y.clamp(0.0, 1.0));
    let mut edge: Vec<Point> = points.first().copied().map(press).into_iter().collect();
    for pair in points.windows(2) {
        if let Some((from, to)) = visible_part(pair[0], pair[1]) {
            edge.extend([from, to]);
        }
        edge.push(press(pair[1]));
    }
    edge.dedup();
    edge
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_keeps_its_slope_where_it_leaves() {
        let runs = visible_runs(&[(0.0, 0.0), (0.5, 2.0), (1.0, 0.0)]);
        assert_eq!(runs, [[(0.0, 0.0), (0.25, 1.0)], [(0.75, 1.0), (1.0, 0.0)]]);
    }

    #[test]
    fn a_missing_point_leaves_a_gap() {
        let points = [
            (0.0, 0.5),
            (0.2, 0.5),
            (0.4, f64::NAN),
            (0.6, 0.5),
            (0.8, 0.5),
        ];
        assert_eq!(visible_runs(&points).len(), 2);
    }

    #[test]
    fn an_infinite_point_is_approached_vertically() {
        let runs = visible_runs(&[(0.5, 0.5), (0.6, f64::NEG_INFINITY)]);
        assert!((runs[0][1].0 - 0.5).abs() < 1e-6 && runs[0][1].1.abs() < 1e-6);
    }

    #[test]
    fn an_area_follows_the_top_edge() {
        let edge = pressed_inside(&[(0.0, 0.0), (0.5, 2.0), (1.0, 0.0)]);
        assert_eq!(
            edge,
            [(0.0, 0.0), (0.25, 1.0), (0.5, 1.0), (0.75, 1.0), (1.0, 0.0)]
        );
    }
}
