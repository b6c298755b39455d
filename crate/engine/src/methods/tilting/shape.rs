//! The tilted law on the log scale, centred on its mode.
//!
//! Let ln X ~ N(μ, σ²), w = W(θσ²e^μ) and a = w/σ². Tilting X by e^(−θX) gives ln X = μ − w + U,
//! where U has a density proportional to exp(−a(e^u − 1 − u) − u²/2σ²). Nothing here is larger
//! than it has to be, so a huge θ or a tiny σ costs no digits.

use crate::numeric::lambert::lambert_w_of_exp;
use crate::numeric::special::exp_remainder;
use std::f64::consts::TAU;

/// Integrands are followed down to e^-40 of their peak, which is below rounding.
const DEPTH: f64 = 40.0;

/// The law of U.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub sigma: f64,
    /// The paper's w₀(θ): how far the tilt moves the mode of ln X.
    pub w: f64,
    /// a = w/σ², which is also θ times the mode e^(μ − w).
    pub rate: f64,
}

/// What one pass over the law of U gives.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moments {
    /// ln E exp(−a(e^Y − 1 − Y)) for Y ~ N(0, σ²): the normalising constant.
    pub ln_mass: f64,
    /// E e^U − 1.
    pub excess: f64,
    /// The second, third and fourth cumulants of e^U.
    pub cumulants: [f64; 3],
}

impl Shape {
    /// `ln_tilt` is ln θ + μ.
    pub fn new(sigma: f64, ln_tilt: f64) -> Self {
        let w = lambert_w_of_exp(ln_tilt + 2.0 * sigma.ln());
        Self::from_w(sigma, w)
    }

    pub fn from_w(sigma: f64, w: f64) -> Self {
        let rate = w / (sigma * sigma);
        Self { sigma, w, rate }
    }

    /// The paper's σ₀(θ): the standard deviation that matches the curvature at the mode.
    pub fn width(&self) -> f64 {
        self.sigma / (1.0 + self.w).sqrt()
    }

    /// a(e^u − 1 − u): minus the logarithm of the density of U over that of N(0, σ²), up to a constant.
    pub fn penalty(&self, u: f64) -> f64 {
        if self.rate == 0.0 {
            return 0.0;
        }
        self.rate * exp_remainder(u)
    }

    /// The logarithm of the density of U over its value at the mode.
    pub fn ln_kernel(&self, u: f64) -> f64 {
        -self.penalty(u) - 0.5 * (u / self.sigma).powi(2)
    }

    /// −(w² + 2w)/2σ², the height of the integrand of L(θ) at its peak.
    pub fn ln_peak(&self) -> f64 {
        -self.rate * (1.0 + 0.5 * self.w)
    }

    /// ln L(θ).
    pub fn ln_laplace(&self) -> f64 {
        self.ln_peak() + self.ln_mass()
    }

    /// See [`Moments::ln_mass`].
    pub fn ln_mass(&self) -> f64 {
        if self.rate == 0.0 {
            return 0.0;
        }
        let mut total = 0.0;
        self.visit_nodes(0.0, |_, ln_kernel| total += ln_kernel.exp());
        self.normalise(total)
    }

    pub fn moments(&self) -> Moments {
        // Fourth roots of the weights: a far node's e^4u overflows where its product with the weight does not.
        let mut nodes = Vec::with_capacity(64);
        self.visit_nodes(4.0, |u, ln_kernel| {
            nodes.push((u.exp_m1(), (0.25 * ln_kernel).exp()));
        });
        let (mut total, mut excess) = (0.0, 0.0);
        for &(x, root) in &nodes {
            total += root.powi(4);
            excess += x * root.powi(4);
        }
        excess /= total;
        let mut central = [0.0; 3];
        for &(x, root) in &nodes {
            let d = (x - excess) * root;
            central[0] += (d * root).powi(2);
            central[1] += d.powi(3) * root;
            central[2] += d.powi(4);
        }
        let [second, third, fourth] = central.map(|moment| moment / total);
        Moments {
            ln_mass: self.normalise(total).min(0.0),
            excess,
            cumulants: [second, third, fourth - 3.0 * second * second],
        }
    }

    /// The trapezoid rule's error falls like exp(−2π²(width/step)²) for a narrow peak, and like
    /// exp(−π²/step) for a wide one. This step holds both near 1e-15.
    fn step(&self) -> f64 {
        1.0 / (1.0 / (0.6 * self.width())).hypot(1.0 / 0.22)
    }

    fn normalise(&self, total: f64) -> f64 {
        (total * self.step() / (self.sigma * TAU.sqrt())).ln()
    }

    /// Calls `visit(u, ln_kernel(u))` on every node that matters to E e^(ku), for k from 0 to `power`.
    /// The kernel is log-concave, so each walk from the mode ends.
    fn visit_nodes(&self, power: f64, mut visit: impl FnMut(f64, f64)) {
        visit(0.0, 0.0);
        for step in [self.step(), -self.step()] {
            let mut peak = 0.0_f64;
            for i in 1.. {
                let u = f64::from(i) * step;
                let ln_kernel = self.ln_kernel(u);
                // Central moments weigh a node by a power of its distance, in widths, from the mode.
                let height = ln_kernel + power * u.max(0.0);
                peak = peak.max(height);
                let matters = height > peak - DEPTH - 2.0 * power && u < f64::MAX.ln();
                if !matters {
                    break;
                }
                visit(u, ln_kernel);
            }
        }
    }
}
