//! The loop that spends work on the best of a question's schemes, and can pause and resume.
//!
//! Lines are doubled until the result meets its goal. Slow work leaves a trail of *drafts*: rougher
//! results, each with its own error. A caller that needs few digits takes the first draft that has
//! them. The trail is the same whoever asks, so no answer depends on the order of the questions.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::base::{Result, place_of_largest, progress};
use crate::routes::sampler::scheme::{Population, Question, Scheme};
use crate::routes::sampler::tally::{Average, REPLICATES, Tally};

/// A scheme is first tried for about this many milliseconds, but within these numbers of lines for
/// each scrambling.
const FIRST_WORK: f64 = 4.0;
const FIRST_LINES: [u32; 2] = [32, 128];
/// Work is expected to grow as this power of the accuracy. Plain Monte Carlo would have 2.
const WORK_POWER: f64 = 1.7;
/// While a scheme is expected to need no more milliseconds than this, no other is tried.
const QUICK: f64 = 150.0;
/// The scheme that looks cheapest gets this many times the work of an equally good rival.
const LEAD: f64 = 3.0;
/// Drafts begin after this many milliseconds, so a quick model has one result for every question.
const FIRST_DRAFT: f64 = 40.0;

/// Lines have missed a part of a tail until they are expected to have met it this many times.
const VISITS: f64 = 8.0;
/// The share of the tolerance that such parts may take up.
const MAY_MISS: f64 = 0.25;
/// The share of the tolerance that is always set aside, for parts that are too small to be listed.
const NEGLIGIBLE: f64 = 1e-3;

/// What is to be refined. It must be the same each time that one [`Refinement`] resumes.
pub(super) struct Task<'a, T> {
    pub population: &'a dyn Population,
    pub question: &'a Question<'a>,
    /// How many numbers each line gives.
    pub outputs: usize,
    /// Makes a result from their averages, and gives its error as a multiple of the goal.
    pub assess: &'a dyn Fn(&[Average]) -> (T, f64),
    /// Whether to give up on a result that is expected to need this much work.
    pub is_hopeless: &'a dyn Fn(&T, f64) -> bool,
}

#[derive(Clone)]
pub(super) enum Outcome<T> {
    Draft(T),
    /// It meets the goal, or the budget is spent, or it is hopeless.
    Final(T),
    /// No scheme can afford to meet its remote parts.
    Failed,
}

impl<T> Outcome<T> {
    pub fn result(self) -> Option<T> {
        match self {
            Self::Draft(result) | Self::Final(result) => Some(result),
            Self::Failed => None,
        }
    }
}

/// A scheme's lines so far.
#[derive(Clone)]
struct Run<T> {
    tally: Tally,
    /// The lines in each scrambling, and the work of one more in each.
    count: u32,
    cost: f64,
    /// The work that the scheme must do to meet its remote parts, and is expected to need in all.
    least: f64,
    needed: f64,
    /// Once it has met its remote parts: what the lines give, and its error as a multiple of the goal.
    result: Option<(T, f64)>,
}

#[derive(Clone)]
struct State<T> {
    runs: Vec<Run<T>>,
    spent: f64,
    drafts: Vec<T>,
    end: Option<Outcome<T>>,
}

pub(super) struct Refinement<T>(Mutex<State<T>>);

impl<T> Default for Refinement<T> {
    fn default() -> Self {
        Self(Mutex::new(State {
            runs: Vec::new(),
            spent: 0.0,
            drafts: Vec::new(),
            end: None,
        }))
    }
}

impl<T: Clone> Refinement<T> {
    /// The first draft that `suffices`, or else the final outcome, if the work so far has reached it.
    pub fn known(&self, suffices: &dyn Fn(&T) -> bool) -> Option<Outcome<T>> {
        let state = self.state();
        let draft = state.drafts.iter().find(|draft| suffices(draft));
        draft.cloned().map(Outcome::Draft).or(state.end.clone())
    }

    /// The same, after as much more work as that takes.
    pub fn until(&self, task: &Task<T>, suffices: &dyn Fn(&T) -> bool) -> Result<Outcome<T>> {
        // The work is done on a copy, so that a stop leaves no half-drawn lines behind. The copy is
        // taken first: a draft that another thread adds later is then met again below.
        let mut state = self.state().clone();
        if let Some(outcome) = self.known(suffices) {
            return Ok(outcome);
        }
        let mut schemes = task.population.schemes(task.question)?;
        progress::check()?;
        let Question {
            tolerance, budget, ..
        } = *task.question;
        schemes.retain(|scheme| least_work(&**scheme, tolerance) < 0.5 * budget);
        if state.runs.is_empty() {
            let start = |scheme| Run::new(Box::as_ref(scheme), task);
            state.runs = schemes.iter().map(start).collect();
        }
        let outcome = loop {
            match state.step(&mut schemes, task)? {
                Some(Outcome::Draft(draft)) if !suffices(&draft) => {}
                Some(outcome) => break outcome,
                None => {}
            }
        };
        let mut shared = self.state();
        if state.end.is_some() || state.spent > shared.spent {
            *shared = state;
        }
        Ok(outcome)
    }

    fn state(&self) -> MutexGuard<'_, State<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T: Clone> State<T> {
    /// Doubles the lines of one scheme. Returns the new draft if that gives one, or the end.
    fn step(
        &mut self,
        schemes: &mut [Box<dyn Scheme + '_>],
        task: &Task<T>,
    ) -> Result<Option<Outcome<T>>> {
        let Some(next) = self.next_run() else {
            return Ok(self.finish(Outcome::Failed));
        };
        self.spent += self.runs[next].double(&mut *schemes[next], task)?;

        let best = self.least_by(Run::shortfall).unwrap_or(next);
        let Some((result, shortfall)) = self.runs[best].result.clone() else {
            return Ok(None);
        };
        let cheapest = self.least_by(|run| run.needed).unwrap_or(next);
        let coming = &self.runs[self.next_run().unwrap_or(next)];
        let is_spent = coming.count > 0 && self.spent + coming.work() > task.question.budget;
        if shortfall <= 1.0 || is_spent || (task.is_hopeless)(&result, self.runs[cheapest].needed) {
            Ok(self.finish(Outcome::Final(result)))
        } else if best == next && self.spent >= FIRST_DRAFT {
            self.drafts.push(result.clone());
            Ok(Some(Outcome::Draft(result)))
        } else {
            Ok(None)
        }
    }

    /// The run that looks cheapest gets most of the work. A few lines foretell little, though, so
    /// each other run that has been tried gets some, in inverse proportion to its needs.
    fn next_run(&self) -> Option<usize> {
        let cheapest = self.least_by(|run| run.needed)?;
        let due = |run: &Run<T>| match run.count {
            0 => f64::INFINITY,
            _ => run.needed * run.work(),
        };
        let (leader, rival) = (&self.runs[cheapest], self.least_by(due)?);
        let is_rivals_turn = leader.count > 0 && LEAD * due(&self.runs[rival]) < due(leader);
        Some(if is_rivals_turn { rival } else { cheapest })
    }

    /// The first run of the least size.
    fn least_by(&self, size: impl Fn(&Run<T>) -> f64) -> Option<usize> {
        place_of_largest((0..self.runs.len()).rev(), |i| -size(&self.runs[i]))
    }

    fn finish(&mut self, end: Outcome<T>) -> Option<Outcome<T>> {
        self.runs = Vec::new();
        self.end = Some(end);
        self.end.clone()
    }
}

impl<T> Run<T> {
    fn new(scheme: &dyn Scheme, task: &Task<T>) -> Self {
        let least = least_work(scheme, task.question.tolerance);
        Self {
            tally: Tally::new(task.outputs, scheme.controls(), scheme.scatter_safety()),
            count: 0,
            cost: scheme.cost() * REPLICATES as f64,
            least,
            needed: QUICK.max(least),
            result: None,
        }
    }

    fn work(&self) -> f64 {
        self.cost * f64::from(self.count)
    }

    fn shortfall(&self) -> f64 {
        self.result.as_ref().map_or(f64::INFINITY, |found| found.1)
    }

    /// Draws the first lines, or as many again, and returns the work that they took.
    fn double(&mut self, scheme: &mut dyn Scheme, task: &Task<T>) -> Result<f64> {
        let first = ((FIRST_WORK / self.cost) as u32).clamp(FIRST_LINES[0], FIRST_LINES[1]);
        let (count, before) = ((2 * self.count).max(first.next_power_of_two()), self.work());
        scheme.draw_all(self.count..count, &mut self.tally)?;
        self.count = count;
        let missed = missed(scheme, f64::from(count) * REPLICATES as f64);
        let unseen = missed + NEGLIGIBLE * task.question.tolerance;
        let (result, shortfall) = (task.assess)(&self.tally.averages(count, unseen));
        // A result that has failed has a shortfall of NaN, which this makes a large number.
        let shortfall = shortfall.min(1e9);
        self.needed = (self.work() * shortfall.powf(WORK_POWER)).max(self.least);
        self.result = (self.work() >= self.least).then_some((result, shortfall));
        Ok(self.work() - before)
    }
}

/// The share of the tail that this many lines may have missed.
fn missed(scheme: &dyn Scheme, lines: f64) -> f64 {
    let parts = scheme.remote_parts().iter();
    let unmet = parts.filter(|part| part.chance * lines < VISITS);
    unmet.map(|part| part.share).sum()
}

/// The work after which what a scheme may have missed fits within the tolerance.
fn least_work(scheme: &dyn Scheme, tolerance: f64) -> f64 {
    let mut counts = (0..40).map(|doublings| 2f64.powi(doublings));
    let enough = counts.find(|lines| missed(scheme, *lines) <= MAY_MISS * tolerance);
    enough.unwrap_or(f64::INFINITY) * scheme.cost()
}
