//! Where a line crosses the levels of Z = ln Σ exp(Xᵢ). Along any line, Z is convex.

use crate::routes::sampler::kernels::clamped_exp;

/// The half-line X = `origin` + t·`direction`, for t > 0.
pub(super) struct Line<'a> {
    pub origin: &'a [f64],
    pub direction: &'a [f64],
}

/// Z at t, with its first three derivatives.
#[derive(Clone, Copy)]
struct Local {
    t: f64,
    z: f64,
    slope: f64,
    bend: f64,
    twist: f64,
}

impl Local {
    /// The step to `level` on the cubic, and the slope there, if the cubic is nearly straight.
    fn step_to(&self, level: f64) -> Option<(f64, f64)> {
        let inverse = self.slope.recip();
        let newton = (level - self.z) * inverse;
        let (a, b) = (
            0.5 * self.bend * inverse * newton,
            self.twist * inverse * newton * newton / 6.0,
        );
        let step = newton * (1.0 - a + 2.0 * a * a - b + 5.0 * a * (b - a * a));
        (a.abs() < 0.2 && b.abs() < 0.1).then_some((
            step,
            self.slope + step * (self.bend + 0.5 * step * self.twist),
        ))
    }
}

impl Line<'_> {
    /// Reports each crossing of the ascending `levels`: the level's index, t, and |dZ/dt|. Z at the
    /// origin is `at_origin`, if it is known. `guess` is near the highest crossing.
    pub fn cross(
        &self,
        levels: &[f64],
        at_origin: Option<f64>,
        guess: f64,
        scratch: &mut [f64],
        found: &mut dyn FnMut(usize, f64, f64),
    ) {
        let (least, most) =
            self.direction
                .iter()
                .fold((f64::MAX, f64::MIN), |(least, most), &b| {
                    (
                        if b < least { b } else { least },
                        if b > most { b } else { most },
                    )
                });
        let mut search = Search {
            line: self,
            scratch,
            sign: 1.0,
            spread: most - least,
        };
        if most > 0.0 {
            // No term alone may pass the highest level.
            let top = levels[levels.len() - 1];
            let rising = self
                .origin
                .iter()
                .zip(self.direction)
                .filter(|(_, b)| **b > 0.0);
            let ceiling = rising.fold(f64::INFINITY, |t, (x, b)| {
                if top - x < t * b { (top - x) / b } else { t }
            });
            search.descend(levels, (0.0, ceiling), guess.min(ceiling), found);
        }
        if least < 0.0 {
            // From an origin above a level, the line may first come down through it.
            let start = at_origin.unwrap_or_else(|| search.at(0.0, levels[0]).z);
            let below = levels.partition_point(|level| *level < start);
            let falling = self
                .origin
                .iter()
                .zip(self.direction)
                .filter(|(_, b)| **b < 0.0);
            if below > 0 {
                let ceiling =
                    falling.fold(0.0, |t: f64, (x, b)| t.min((x - levels[below - 1]) / b));
                search.sign = -1.0;
                search.descend(
                    &levels[..below],
                    (f64::NEG_INFINITY, ceiling),
                    ceiling,
                    found,
                );
            }
        }
    }
}

/// A search for the crossings at which Z rises, along the line or, if `sign` is −1, against it.
struct Search<'a> {
    line: &'a Line<'a>,
    scratch: &'a mut [f64],
    sign: f64,
    /// The range of the direction's entries, which bounds how fast Z's derivatives change.
    spread: f64,
}

impl Search<'_> {
    /// `near` is near Z at t, and keeps the exponentials in range.
    fn at(&mut self, t: f64, near: f64) -> Local {
        let Line { origin, direction } = *self.line;
        let along = self.sign * t;
        for ((term, x), b) in self.scratch.iter_mut().zip(origin).zip(direction) {
            *term = clamped_exp(x - near + along * b);
        }
        let mut sums = [0.0; 4];
        for (term, b) in self.scratch.iter().zip(direction) {
            let square = term * (b * b);
            sums = [
                sums[0] + term,
                sums[1] + term * b,
                sums[2] + square,
                sums[3] + square * b,
            ];
        }
        let inverse = sums[0].recip();
        let [_, first, second, third] = sums.map(|sum| sum * inverse);
        let bend = second - first * first;
        let twist = third - first * (3.0 * bend + first * first);
        Local {
            t,
            z: near + ln_near_one(sums[0]),
            slope: self.sign * first,
            bend,
            twist: self.sign * twist,
        }
    }

    /// Takes the levels from the highest down, each from the one before. By convexity a Newton step
    /// never passes below a crossing, so `ceiling` stays above it, and is the place to fall back to.
    fn descend(
        &mut self,
        levels: &[f64],
        (floor, mut ceiling): (f64, f64),
        guess: f64,
        found: &mut dyn FnMut(usize, f64, f64),
    ) {
        let mut here = self.at(guess, levels[levels.len() - 1]);
        for (index, &level) in levels.iter().enumerate().rev() {
            for tries in 0.. {
                let mut next = ceiling;
                if here.slope > 0.0 {
                    ceiling = ceiling.min(here.t + (level - here.z) / here.slope);
                    next = ceiling;
                    if let Some((step, slope)) = here.step_to(level) {
                        // Within these limits the cubic's slope is right to about 1e-6.
                        if (step * self.spread).abs() < 0.04
                            && (step * here.bend).abs() < 0.02 * slope
                        {
                            if here.t + step <= floor {
                                return;
                            }
                            found(index, self.sign * (here.t + step), slope);
                            break;
                        }
                        next = next.min(here.t + step);
                    }
                } else if here.t >= ceiling {
                    return;
                }
                if ceiling <= floor || tries == 60 {
                    return;
                }
                here = self.at(next, level);
            }
        }
    }
}

/// The logarithm, by its series where that is right to the last bit, as it usually is here.
fn ln_near_one(x: f64) -> f64 {
    let d = x - 1.0;
    if d.abs() > 2e-3 {
        return x.ln();
    }
    d + d * d * ((-1.0 / 2.0 + d * (1.0 / 3.0)) + d * d * (-1.0 / 4.0 + d * (1.0 / 5.0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_both_crossings_of_a_valley() {
        // Z = ln(2·cosh(t − 3)).
        let line = Line {
            origin: &[-3.0, 3.0],
            direction: &[1.0, -1.0],
        };
        let levels = [0.5, 0.7, 2.0, 4.0];
        let mut crossings = Vec::new();
        line.cross(&levels, None, 0.5, &mut [0.0; 2], &mut |level, t, slope| {
            crossings.push((level, t, slope))
        });
        assert_eq!(
            crossings.iter().map(|c| c.0).collect::<Vec<_>>(),
            [3, 2, 1, 2, 1]
        );
        for (level, t, slope) in crossings {
            let distance = (0.5 * levels[level].exp()).acosh();
            assert!(((t - 3.0).abs() - distance).abs() < 1e-6, "{t}");
            assert!((slope / distance.tanh() - 1.0).abs() < 1e-5, "{slope}");
        }
    }
}
