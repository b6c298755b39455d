//! Sharing a point of a level set among the families of lines that could have reached it.
//!
//! Each takes a share in proportion to how often it reaches the point: Veach and Guibas's balance
//! heuristic (1995), with Z's slope along each family taken as constant. Any shares that add up to 1
//! leave the estimate unbiased.

use crate::numeric::special::LN_SQRT_2PI;
use crate::routes::sampler::kernels::clamped_exp;

/// A mode's lines count from about 2.3 standard deviations out. Nearer in, the rays do better, as
/// all of them come from one net of points.
fn gate(t: f64) -> f64 {
    let fourth = (0.5 * t * (t + t.abs())).powi(2);
    fourth / (30.0 + fourth)
}

/// Family 0 is the rays, and each other belongs to a mode.
pub(super) struct Heuristic {
    /// For each family: Z's typical slope along it, and that times its share of the lines.
    slopes: Vec<f64>,
    strengths: Vec<f64>,
    /// The point's components along the modes, and how often each mode's lines reach it.
    components: Vec<f64>,
    reaches: Vec<f64>,
}

impl Heuristic {
    pub fn new(slopes: Vec<f64>, shares: &[f64]) -> Self {
        let strengths = slopes
            .iter()
            .zip(shares)
            .map(|(slope, share)| slope * share)
            .collect();
        let zeros = vec![0.0; slopes.len() - 1];
        Self {
            slopes,
            strengths,
            components: zeros.clone(),
            reaches: zeros,
        }
    }

    /// The estimate at a crossing by a line of `family`, as a logarithm and a factor, but for Z's
    /// slope. The point's components along the modes are `origin` + t·`direction`, and `ln_ray` is
    /// what a ray alone would estimate there.
    pub fn estimate(
        &mut self,
        family: usize,
        [origin, direction]: [&[f64]; 2],
        t: f64,
        ln_ray: f64,
    ) -> (f64, f64) {
        if self.components.is_empty() {
            return (ln_ray, 1.0);
        }
        let mut farthest = 0.0;
        for ((component, x), b) in self.components.iter_mut().zip(origin).zip(direction) {
            *component = x + t * b;
            farthest = if *component > farthest {
                *component
            } else {
                farthest
            };
        }
        let ln_rays = -ln_ray - LN_SQRT_2PI;
        let top = (0.5 * farthest * farthest).max(ln_rays);
        for ((reach, &c), strength) in self
            .reaches
            .iter_mut()
            .zip(&self.components)
            .zip(&self.strengths[1..])
        {
            *reach = strength * gate(c) * clamped_exp(0.5 * c * c - top);
        }
        let total =
            self.reaches.iter().sum::<f64>() + self.strengths[0] * clamped_exp(ln_rays - top);
        let own = family
            .checked_sub(1)
            .map_or(1.0, |mode| gate(self.components[mode]));
        (-top - LN_SQRT_2PI, own * self.slopes[family] / total)
    }
}
