//! Recognising one factor or a Markov chain in a correlation matrix, in a time of order n².

use std::collections::VecDeque;

use nalgebra::DMatrix;

use crate::base::{largest, place_of_largest};

/// Correlations that differ by no more than this are the same. It is the one tolerance for every pattern
/// in a matrix, and lets through the entries of a covariance that were printed to 13 digits.
pub(crate) const SAME: f64 = 1e-12;

/// A pattern of correlations.
pub(crate) trait Pattern {
    /// Every pair of different terms once, with its correlation.
    fn correlations(&self) -> impl Iterator<Item = (usize, usize, f64)>;

    fn is_within(&self, matrix: &DMatrix<f64>, gap: f64) -> bool {
        (self.correlations()).all(|(i, j, r)| (matrix[(i, j)] - r).abs() <= gap)
    }

    fn explains(&self, matrix: &DMatrix<f64>) -> bool {
        self.is_within(matrix, SAME)
    }
}

/// The correlations bᵢ·bⱼ, or −bᵢ·bⱼ if the factor is imaginary.
pub(crate) struct Loadings {
    pub b: Vec<f64>,
    pub is_imaginary: bool,
}

impl Loadings {
    /// The factor that the three most strongly correlated terms imply, if there are three.
    pub fn fit(matrix: &DMatrix<f64>) -> Option<Self> {
        let n = matrix.nrows();
        let size = |i: usize, j: usize| matrix[(j, i)].abs() * f64::from(i != j);
        let first = place_of_largest(0..n, |i| largest((0..n).map(|j| size(i, j))))?;
        let second = place_of_largest((0..n).filter(|&j| j != first), |j| size(first, j))?;
        let others = (0..n).filter(|&j| j != first && j != second);
        let third = place_of_largest(others, |j| size(first, j) * size(second, j))?;
        let square = matrix[(second, first)] * matrix[(third, first)] / matrix[(third, second)];
        let own = square.abs().sqrt();
        let mut b = Vec::from_iter((0..n).map(|j| square.signum() * matrix[(j, first)] / own));
        b[first] = own;
        // Least squares, one loading at a time, spreads the rounding of those terms' rows over all.
        for i in (0..n).cycle().take(3 * n) {
            let others = (0..n).filter(|&j| j != i);
            let squares: f64 = others.clone().map(|j| b[j] * b[j]).sum();
            b[i] = square.signum() * others.map(|j| matrix[(j, i)] * b[j]).sum::<f64>() / squares;
        }
        let is_imaginary = square < 0.0;
        square.is_normal().then_some(Self { b, is_imaginary })
    }
}

impl Pattern for Loadings {
    fn correlations(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let (b, sign) = (&self.b, if self.is_imaginary { -1.0 } else { 1.0 });
        (0..b.len()).flat_map(move |j| (j + 1..b.len()).map(move |i| (i, j, sign * b[i] * b[j])))
    }
}

/// The terms in the order of a chain, each with its correlation with the one before, or 0.
pub(crate) struct Order(pub Vec<(usize, f64)>);

impl Order {
    /// Along a chain correlations multiply, so a stretch of it grows by the term that is most
    /// strongly correlated with either of its ends.
    pub fn fit(matrix: &DMatrix<f64>) -> Self {
        let mut left: Vec<usize> = (0..matrix.nrows()).collect();
        let mut order: Vec<usize> = Vec::new();
        while let Some(start) = left.pop() {
            let mut stretch = VecDeque::from([start]);
            loop {
                let nearest = [stretch[0], stretch[stretch.len() - 1]].map(|end| {
                    let size = |at: usize| matrix[(left[at], end)].abs();
                    place_of_largest(0..left.len(), size).map(|at| (at, size(at)))
                });
                match nearest {
                    [Some((at, front)), Some((_, back))] if front > back => {
                        stretch.push_front(left.swap_remove(at));
                    }
                    [_, Some((at, back))] if back > 0.0 => stretch.push_back(left.swap_remove(at)),
                    _ => break,
                }
            }
            order.extend(stretch);
        }
        let link = |k: usize| matrix[(order[k], order[k.saturating_sub(1)])] * f64::from(k > 0);
        Self((0..order.len()).map(|k| (order[k], link(k))).collect())
    }
}

impl Pattern for Order {
    fn correlations(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.0.iter().enumerate().flat_map(|(k, &(j, _))| {
            (self.0[k + 1..].iter()).scan(1.0, move |product: &mut f64, &(i, r)| {
                // Numbers near underflow are slow.
                *product *= if product.abs() > 1e-100 { r } else { 0.0 };
                Some((i, j, *product))
            })
        })
    }
}
