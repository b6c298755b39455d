//! From the structure of a Gaussian model to a recipe, in any order of its terms.
//!
//! One rule finds most of it. If Σ − c·11ᵀ falls apart into independent blocks, then T is
//! exp(√c·N) times the sum of those blocks, and each block is looked at in the same way. That
//! covers independent terms, a common factor, sectors within a market, and a Brownian path, where
//! each round frees the path's first point as a constant.

use nalgebra::{DMatrix, DVector};

use super::lattice::Lattice;
use super::one_factor::OneFactor;
use super::recipe::{Recipe, Step};
use super::surface::Surface;
use crate::base::{Sorting, ascending, ln_sum};
use crate::law::table::Goal;
use crate::model::pattern::{Loadings, SAME};
use crate::model::{Dependence, Patterns, Term, Terms};
use crate::numeric::linear::{pivoted_factor, reflected};
use crate::routes::Route;

/// The most terms on a surface of each rank, which keeps its law to a few seconds.
const MOST_ON_SURFACE: [usize; 4] = [0, usize::MAX, 200, 8];
/// The most blocks within blocks, which keeps the recursion well within a browser's stack.
const MOST_NESTING: usize = 500;

/// `None` if the model has no structure to use. `tolerance` is what its answers should reach.
pub(crate) fn recognise(
    terms: &Terms,
    patterns: &Patterns,
    tolerance: f64,
) -> Option<(Route, Recipe)> {
    let kinds = terms.kinds();
    let has_one_sigma = terms.has_one_sigma();
    let rho = match terms.dependence() {
        _ if patterns.rank_one.is_some() => return None,
        _ if patterns.is_brownian => return Some((Route::Brownian, along_path(kinds))),
        Dependence::Independent => 0.0,
        Dependence::Equal(rho) if *rho > 0.0 && (terms.len() > 4 || has_one_sigma) => *rho,
        Dependence::Equal(_) if terms.len() > 4 => return None,
        _ => return from_matrix(terms, tolerance),
    };
    let (shared, own) = (rho.sqrt(), (1.0 - rho).sqrt());
    let apart = |kind: &Term| Term::new(kind.mu, own * kind.sigma, kind.copies);
    let (route, steps) = if rho == 0.0 {
        (Route::Independent, vec![Step::Independent(kinds.to_vec())])
    } else if has_one_sigma {
        let apart = Step::Independent(kinds.iter().map(apart).collect());
        let scale = Step::Scale(shared * kinds[0].sigma);
        (Route::CommonFactor, vec![apart, scale])
    } else {
        let loaded = |kind: &Term| (apart(kind), shared * kind.sigma);
        let terms = kinds.iter().map(loaded).collect();
        let goal = Goal::new(tolerance, true);
        let factor = OneFactor { terms, goal };
        (Route::OneFactor, vec![Step::OneFactor(factor)])
    };
    Some((route, Recipe(steps)))
}

/// Works backwards along a Brownian path: each earlier point is a constant, under the factor that it
/// shares with all the later ones.
fn along_path(points: &[Term]) -> Recipe {
    let same_date = |earlier: &Term, later: &Term| earlier.sigma >= later.sigma * (1.0 - SAME);
    let (mut steps, mut variance_before) = (Vec::new(), 0.0);
    let mut dates = points.chunk_by(same_date).peekable();
    while let Some(date) = dates.next() {
        let (mu, variance) = (
            ln_sum(date.iter().map(|term| term.mu)),
            date[0].sigma.powi(2),
        );
        let sigma = (variance - variance_before).sqrt();
        match dates.peek() {
            Some(_) => steps.extend([Step::Scale(sigma), Step::Raise(mu.exp())]),
            None => steps.push(Step::Independent(vec![Term::new(mu, sigma, 1)])),
        }
        variance_before = variance;
    }
    steps.reverse();
    Recipe(steps)
}

fn from_matrix(terms: &Terms, tolerance: f64) -> Option<(Route, Recipe)> {
    let matrix = Matrix::new(terms, tolerance)?;
    let all: Vec<usize> = (0..terms.len()).collect();
    let steps = matrix.independent_parts(matrix.blocks(&all, 0.0), 0.0, 0)?;
    let route = match steps.as_slice() {
        [Step::Independent(_), Step::Scale(_)] => Route::CommonFactor,
        [Step::OneFactor(_)] => Route::OneFactor,
        [Step::Surface(_) | Step::FewTerms(..)] => Route::FewTerms,
        _ => Route::Blocks,
    };
    Some((route, Recipe(steps)))
}

/// The covariance matrix. Each method looks at some of its `rows`, less the covariance that they have in `common`.
struct Matrix {
    cov: DMatrix<f64>,
    terms: Vec<Term>,
    tolerance: f64,
}

impl Matrix {
    fn new(terms: &Terms, tolerance: f64) -> Option<Self> {
        Some(Self {
            cov: terms.covariance().ok()?,
            terms: terms.each().copied().collect(),
            tolerance,
        })
    }

    fn same(&self, i: usize, j: usize, value: f64) -> bool {
        (self.cov[(j, i)] - value).abs() <= SAME * self.terms[i].sigma * self.terms[j].sigma
    }

    fn goal(&self, rows: &[usize]) -> Goal {
        Goal::new(self.tolerance, rows.len() == self.terms.len())
    }

    /// The groups of rows that are independent of each other.
    fn blocks(&self, rows: &[usize], common: f64) -> Vec<Vec<usize>> {
        let mut left: Vec<usize> = rows.iter().rev().copied().collect();
        let mut blocks = Vec::new();
        while let Some(first) = left.pop() {
            let mut block = vec![first];
            let mut next = 0;
            while next < block.len() && !left.is_empty() {
                let row = block[next];
                left.retain(|&other| {
                    let apart = self.same(row, other, common);
                    block.extend((!apart).then_some(other));
                    apart
                });
                next += 1;
            }
            block.order_by(Ord::cmp);
            blocks.push(block);
        }
        blocks
    }

    /// The steps for a sum of independent blocks.
    fn independent_parts(
        &self,
        blocks: Vec<Vec<usize>>,
        common: f64,
        nesting: usize,
    ) -> Option<Vec<Step>> {
        let mut steps = Vec::new();
        let (mut constant, mut singles, mut heights) = (0.0, Vec::<Term>::new(), Vec::new());
        for block in blocks {
            if let [i] = block[..] {
                let (term, variance) = (self.terms[i], self.cov[(i, i)] - common);
                match singles.last_mut() {
                    _ if self.same(i, i, common) => constant += term.mu.exp(),
                    _ if variance < 0.0 => return None,
                    Some(last) if (last.mu, last.sigma) == (term.mu, variance.sqrt()) => {
                        last.copies += 1
                    }
                    _ => singles.push(Term::new(term.mu, variance.sqrt(), 1)),
                }
                continue;
            }
            steps.extend(self.block(&block, common, nesting)?);
            // Like a binary counter, this adds parts of equal size, so that errors pile up least.
            let mut height = 0;
            while heights.pop_if(|top| *top == height).is_some() {
                steps.push(Step::Add);
                height += 1;
            }
            heights.push(height);
        }
        if !singles.is_empty() {
            steps.push(Step::Independent(singles));
            heights.push(0);
        }
        steps.extend(vec![Step::Add; heights.len().checked_sub(1)?]);
        steps.extend((constant > 0.0).then_some(Step::Raise(constant)));
        Some(steps)
    }

    /// The steps for two or more terms that hang together. They are in the order of their variances.
    fn block(&self, rows: &[usize], common: f64, nesting: usize) -> Option<Vec<Step>> {
        let variance = |i: usize| self.cov[(i, i)];
        let leads =
            |rows: &[usize]| (rows.iter()).all(|&j| self.same(rows[0], j, variance(rows[0])));
        let (least, last) = (variance(rows[0]), rows[rows.len() - 1]);
        if least < common && !self.same(rows[0], rows[0], common) {
            return None;
        } else if least > common && leads(rows) && self.same(last, last, least) {
            let mu = ln_sum(rows.iter().map(|&i| self.terms[i].mu));
            let term = Term::new(mu, (least - common).sqrt(), 1);
            return Some(vec![Step::Independent(vec![term])]);
        }
        // A term whose whole variance the others share is a constant within their common factor. Such
        // terms are taken off in a loop, since a path has thousands.
        let (mut rest, mut shared, mut outer) = (rows, common, Vec::new());
        while leads(rest) && !self.same(last, last, variance(rest[0])) {
            let (first, step) = (rest[0], variance(rest[0]) - shared);
            outer.extend((!self.same(first, first, shared)).then(|| Step::Scale(step.sqrt())));
            outer.push(Step::Raise(self.terms[first].mu.exp()));
            (rest, shared) = (&rest[1..], variance(first));
        }
        let mut blocks = self.blocks(rest, shared);
        if outer.is_empty() {
            // What all share may also be the first term's variance, its least covariance, or its most usual one.
            let row = ascending(rows[1..].iter().map(|&j| self.cov[(j, rows[0])]));
            let guesses = [least, row[0], row[row.len() / 2]].into_iter();
            let possible =
                guesses.filter(|&shared| shared > common && shared <= least * (1.0 + SAME));
            let mut splits = possible.map(|shared| (shared, self.blocks(rows, shared)));
            if let Some(split) = splits.find(|(_, blocks)| blocks.len() > 1) {
                (shared, blocks) = split;
                outer.push(Step::Scale((shared - common).sqrt()));
            }
        }
        if !outer.is_empty()
            && nesting < MOST_NESTING
            && let Some(mut steps) = self.independent_parts(blocks, shared, nesting + 1)
        {
            steps.extend(outer.into_iter().rev());
            return Some(steps);
        }
        if rows.len() > 4
            && let Some(terms) = self.loadings(rows, common)
        {
            let goal = self.goal(rows);
            return Some(vec![Step::OneFactor(OneFactor { terms, goal })]);
        }
        let is_small = rows.len() <= 4 || (nesting < 2 && rows.len() <= MOST_ON_SURFACE[2]);
        is_small.then(|| Some(vec![self.low_rank(rows, common)?]))?
    }

    /// The terms' loadings, if one factor explains every covariance and leaves some term a part of its own.
    fn loadings(&self, rows: &[usize], common: f64) -> Option<Vec<(Term, f64)>> {
        let entry = |i: usize, j: usize| self.cov[(rows[i], rows[j])] - common;
        let sigma = Vec::from_iter((0..rows.len()).map(|i| entry(i, i).sqrt()));
        let correlation = |i: usize, j: usize| entry(i, j) / (sigma[i] * sigma[j]);
        let fit = Loadings::fit(&DMatrix::from_fn(rows.len(), rows.len(), correlation))?;
        let b = (!fit.is_imaginary).then_some(fit.b)?;
        let loading = |j: usize| b[j] * sigma[j] * b[0].signum();
        let fits =
            |i: usize, j: usize| self.same(rows[i], rows[j], common + loading(i) * loading(j));
        let mut terms: Vec<(Term, f64)> = Vec::new();
        for (i, mu) in rows.iter().map(|&row| self.terms[row].mu).enumerate() {
            let own = (entry(i, i) - loading(i).powi(2)).sqrt();
            let own = if fits(i, i) { 0.0 } else { own };
            if !(own.is_finite() && (0..i).all(|j| fits(i, j))) {
                return None;
            }
            let near = |a: f64, b: f64| (a - b).abs() <= SAME * a.abs();
            match terms.last_mut() {
                Some((last, b))
                    if last.mu == mu && near(*b, loading(i)) && near(last.sigma, own) =>
                {
                    last.copies += 1
                }
                _ => terms.push((Term::new(mu, own, 1), loading(i))),
            }
        }
        terms.iter().any(|term| term.0.sigma > 0.0).then_some(terms)
    }

    /// The step for a covariance of rank three or less, or of four terms.
    fn low_rank(&self, rows: &[usize], common: f64) -> Option<Step> {
        let n = rows.len();
        let block = DMatrix::from_fn(n, n, |i, j| self.cov[(rows[i], rows[j])] - common);
        let mut factor = pivoted_factor(&block);
        // The whole matrix was found semidefinite, to its rounding; a remainder has yet to be.
        let fits = |i: usize, j: usize| {
            self.same(rows[i], rows[j], common + factor.row(i).dot(&factor.row(j)))
        };
        if factor.ncols() > 4 || (common > 0.0 && !(0..n).all(|i| (0..=i).all(|j| fits(i, j)))) {
            return None;
        }
        let mut shared = None;
        if factor.ncols() == n {
            // Turning the normals so that one moves all terms alike leaves a surface of one dimension less.
            let alike = factor.clone().lu().solve(&DVector::repeat(n, 1.0))?;
            shared = Some(alike.norm().recip());
            let axis = alike.iamax();
            factor = reflected(&factor, &alike, axis).remove_column(axis);
        }
        let mu: Vec<f64> = rows.iter().map(|&i| self.terms[i].mu).collect();
        (n <= *MOST_ON_SURFACE.get(factor.ncols())?).then(|| {
            let surface = Surface::new(&mu, &factor);
            let Some(sigma) = shared else {
                return Step::Surface(surface);
            };
            let lattice = Lattice::new(&mu, &factor, sigma, self.goal(rows));
            Step::FewTerms(Box::new(lattice), surface, sigma)
        })
    }
}

/// The step for a few terms, whatever simpler structure they have.
#[cfg(test)]
pub(crate) fn as_few_terms(terms: &Terms, tolerance: f64) -> Option<Step> {
    Matrix::new(terms, tolerance)?.low_rank(&Vec::from_iter(0..terms.len()), 0.0)
}
