//! Recognising the structure of a Gaussian model, in any order of its terms.
//!
//! One rule finds most of it. If Σ − c·11ᵀ falls apart into independent blocks, then T is
//! exp(√c·N) times the sum of those blocks, and each block is looked at in the same way. That
//! covers independent terms, a common factor, sectors within a market, and a Brownian path, where
//! each round frees the path's first point as a constant.

use nalgebra::{DMatrix, DVector};

use super::lattice::Lattice;
use super::one_factor::{Loaded, OneFactor};
use super::recipe::{Recipe, Step};
use super::surface::Surface;
use crate::law::table::Goal;
use crate::model::{Dependence, SAME, Term, Terms};
use crate::numeric::linear::{pivoted_factor, reflected};
use crate::routes::Route;

/// The most terms on a surface of each rank, which keeps its law to a few seconds.
const MOST_ON_SURFACE: [usize; 4] = [0, usize::MAX, 200, 8];
/// The most blocks within blocks, which keeps the recursion well within a browser's stack.
const MOST_NESTING: usize = 500;

/// `None` if the model has no structure to use. `tolerance` is what its answers should reach.
pub(crate) fn recognise(terms: &Terms, tolerance: f64) -> Option<(Route, Recipe)> {
    let kinds = terms.kinds();
    let has_one_sigma = kinds[kinds.len() - 1].sigma <= kinds[0].sigma * (1.0 + 4.0 * f64::EPSILON);
    let rho = match terms.dependence() {
        _ if terms.rank_one_signs().is_some() => return None,
        Dependence::Independent => 0.0,
        Dependence::Equal(rho) if *rho > 0.0 && (terms.len() > 4 || has_one_sigma) => *rho,
        Dependence::Equal(_) if terms.len() > 4 => return None,
        _ => return from_matrix(terms, tolerance),
    };
    let (shared, own) = (rho.sqrt(), (1.0 - rho).sqrt());
    let apart = |kind: &Term| Term::new(kind.mu, own * kind.sigma, kind.copies);
    let apart = Step::Independent(kinds.iter().map(apart).collect());
    let (route, steps) = if rho == 0.0 {
        (Route::Independent, vec![apart])
    } else if has_one_sigma {
        (
            Route::CommonFactor,
            vec![apart, Step::Scale(shared * kinds[0].sigma)],
        )
    } else {
        let loaded = |kind: &Term| Loaded {
            mu: kind.mu,
            loading: shared * kind.sigma,
            own: own * kind.sigma,
            copies: kind.copies,
        };
        let factor = OneFactor {
            terms: kinds.iter().map(loaded).collect(),
            goal: Goal::new(tolerance, true),
        };
        (Route::OneFactor, vec![Step::OneFactor(factor)])
    };
    Some((route, Recipe(steps)))
}

fn from_matrix(terms: &Terms, tolerance: f64) -> Option<(Route, Recipe)> {
    let matrix = Matrix::new(terms, tolerance)?;
    if let Some(path) = matrix.path() {
        return Some((Route::Brownian, path));
    }
    let all: Vec<usize> = (0..terms.len()).collect();
    let mut steps = Vec::new();
    matrix.independent_parts(matrix.blocks(&all, 0.0), 0.0, 0, &mut steps)?;
    let is_path = |step: &Step| matches!(step, Step::Raise(_) | Step::Scale(_));
    let route = match steps.as_slice() {
        [Step::Independent(_), Step::Scale(_)] => Route::CommonFactor,
        [Step::OneFactor(_)] => Route::OneFactor,
        [Step::Surface(_) | Step::FewTerms(..)] => Route::FewTerms,
        [Step::Independent(last), rest @ ..] if last.len() == 1 && rest.iter().all(is_path) => {
            Route::Brownian
        }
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

    /// The recipe for a Brownian path, where Σᵢⱼ is the smaller of two different variances. The general
    /// rule gives the same, but recurses once for each step.
    fn path(&self) -> Option<Recipe> {
        let (last, variance) = (self.terms.len() - 1, |i: usize| self.cov[(i, i)]);
        let is_step = |i: usize| {
            !self.same(i, i, variance(i - 1)) && (0..i).all(|j| self.same(i, j, variance(j)))
        };
        let sigma = |i: usize| (variance(i) - i.checked_sub(1).map_or(0.0, variance)).sqrt();
        let earlier = |i: usize| [Step::Raise(self.terms[i].mu.exp()), Step::Scale(sigma(i))];
        (1..=last).all(is_step).then(|| {
            let mut steps = vec![Step::Independent(vec![Term::new(
                self.terms[last].mu,
                sigma(last),
                1,
            )])];
            steps.extend((0..last).rev().flat_map(earlier));
            Recipe(steps)
        })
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
            block.sort_by(Ord::cmp);
            blocks.push(block);
        }
        blocks
    }

    /// Appends the steps for a sum of independent blocks.
    fn independent_parts(
        &self,
        blocks: Vec<Vec<usize>>,
        common: f64,
        nesting: usize,
        steps: &mut Vec<Step>,
    ) -> Option<()> {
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
                    _ => singles.push(Term {
                        sigma: variance.sqrt(),
                        ..term
                    }),
                }
                continue;
            }
            self.block(&block, common, nesting, steps)?;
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
        steps.extend(std::iter::repeat_n(
            Step::Add,
            heights.len().checked_sub(1)?,
        ));
        steps.extend((constant > 0.0).then_some(Step::Raise(constant)));
        Some(())
    }

    /// Appends the steps for two or more terms that hang together.
    fn block(
        &self,
        rows: &[usize],
        common: f64,
        nesting: usize,
        steps: &mut Vec<Step>,
    ) -> Option<()> {
        let least = rows
            .iter()
            .map(|&i| self.cov[(i, i)])
            .fold(f64::INFINITY, f64::min);
        if least > common
            && rows
                .iter()
                .all(|&i| rows.iter().all(|&j| self.same(i, j, least)))
        {
            let mu = crate::numeric::special::ln_sum(rows.iter().map(|&i| self.terms[i].mu));
            steps.push(Step::Independent(vec![Term::new(
                mu,
                (least - common).sqrt(),
                1,
            )]));
            return Some(());
        }
        // What all share is the least variance, if one term has nothing of its own; otherwise it
        // is the first term's least covariance, or its most usual one.
        let mut first_row: Vec<f64> = rows[1..].iter().map(|&j| self.cov[(j, rows[0])]).collect();
        first_row.sort_unstable_by(f64::total_cmp);
        let split = [least, first_row[0], first_row[first_row.len() / 2]]
            .into_iter()
            .filter(|&shared| {
                nesting < MOST_NESTING && shared > common && shared <= least * (1.0 + SAME)
            })
            .map(|shared| (shared, self.blocks(rows, shared)))
            .find(|(_, blocks)| blocks.len() > 1);
        let before = steps.len();
        if let Some((shared, blocks)) = split {
            if self
                .independent_parts(blocks, shared, nesting + 1, steps)
                .is_some()
            {
                steps.push(Step::Scale((shared - common).sqrt()));
                return Some(());
            }
            steps.truncate(before);
        }

        let factor = (rows.len() > 4)
            .then(|| self.loadings(rows, common))
            .flatten();
        match factor {
            Some(terms) => steps.push(Step::OneFactor(OneFactor {
                terms,
                goal: self.goal(rows),
            })),
            None if rows.len() <= 4 || (nesting < 2 && rows.len() <= MOST_ON_SURFACE[2]) => {
                self.low_rank(rows, common, steps)?
            }
            None => return None,
        }
        Some(())
    }

    /// The terms' loadings, if one factor explains every covariance and leaves some term a part of its own.
    fn loadings(&self, rows: &[usize], common: f64) -> Option<Vec<Loaded>> {
        let entry = |i: usize, j: usize| self.cov[(rows[i], rows[j])] - common;
        let first = (entry(0, 1) * entry(0, 2) / entry(1, 2)).sqrt();
        let loadings: Vec<f64> = (0..rows.len())
            .map(|j| if j == 0 { first } else { entry(j, 0) / first })
            .collect();
        let mut terms: Vec<Loaded> = Vec::new();
        for (i, &loading) in loadings.iter().enumerate() {
            let decided = self.same(rows[i], rows[i], common + loading * loading);
            let own = if decided {
                0.0
            } else {
                (entry(i, i) - loading * loading).sqrt()
            };
            if !(own.is_finite()
                && (0..i).all(|j| self.same(rows[i], rows[j], common + loading * loadings[j])))
            {
                return None;
            }
            let term = Loaded {
                mu: self.terms[rows[i]].mu,
                loading,
                own,
                copies: 1,
            };
            let near = |a: f64, b: f64| (a - b).abs() <= SAME * a.abs();
            match terms.last_mut() {
                Some(last)
                    if last.mu == term.mu && near(last.loading, loading) && near(last.own, own) =>
                {
                    last.copies += 1
                }
                _ => terms.push(term),
            }
        }
        terms.iter().any(|term| term.own > 0.0).then_some(terms)
    }

    /// Appends the steps for a covariance of rank three or less, or of four terms.
    fn low_rank(&self, rows: &[usize], common: f64, steps: &mut Vec<Step>) -> Option<()> {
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
            steps.push(match shared {
                Some(sigma) => Step::FewTerms(
                    Box::new(Lattice::new(&mu, &factor, sigma, self.goal(rows))),
                    surface,
                    sigma,
                ),
                None => Step::Surface(surface),
            });
        })
    }
}

/// The step for a few terms, whatever simpler structure they have.
#[cfg(test)]
pub(crate) fn as_few_terms(terms: &Terms, tolerance: f64) -> Option<Step> {
    let mut steps = Vec::new();
    Matrix::new(terms, tolerance)?.low_rank(
        &(0..terms.len()).collect::<Vec<_>>(),
        0.0,
        &mut steps,
    )?;
    steps.pop()
}
