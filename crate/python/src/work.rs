//! Runs the engine without the GIL, and stops it when a signal's handler raises, as on Ctrl+C.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::convert::refusal;

/// Looking for signals takes the GIL, which a busy thread may hold for 5 ms at a time.
const CHECK_EVERY: Duration = Duration::from_millis(50);

thread_local! {
    static CHECKED_AT: Cell<Instant> = Cell::new(Instant::now());
    /// What a signal's handler has raised during this thread's work.
    static INTERRUPTION: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

/// Whether the work should go on.
fn checkpoint() -> ControlFlow<()> {
    if INTERRUPTION.with_borrow(Option::is_some) {
        return ControlFlow::Break(());
    }
    if CHECKED_AT.get().elapsed() < CHECK_EVERY {
        return ControlFlow::Continue(());
    }
    let raised = Python::try_attach(|py| py.check_signals().err()).flatten();
    CHECKED_AT.set(Instant::now());
    match raised {
        None => ControlFlow::Continue(()),
        Some(_) => {
            INTERRUPTION.set(raised);
            ControlFlow::Break(())
        }
    }
}

/// Whether a loop over quick pieces of work should go on.
pub fn goes_on() -> bool {
    checkpoint().is_continue()
}

/// Does `work` while other Python threads run. A refusal is a `ValueError`, and a panic a
/// `RuntimeError`: PyO3's own exception for it would pass through `except Exception`.
pub fn run<T: Send>(py: Python<'_>, work: impl FnOnce() -> lnsum::Result<T> + Send) -> PyResult<T> {
    CHECKED_AT.set(Instant::now());
    let watched = || lnsum::with_progress(|_| checkpoint(), work);
    let outcome = py.detach(|| catch_unwind(AssertUnwindSafe(watched)));
    if let Some(interruption) = INTERRUPTION.take() {
        return Err(interruption);
    }
    let answer = outcome.map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text
            .or(panic.downcast_ref::<&str>().copied())
            .unwrap_or("a panic");
        PyRuntimeError::new_err(format!("lnsum could not finish this computation ({cause})"))
    })?;
    answer.map_err(refusal)
}

/// Answers for each point in turn, as [`run`] does for one piece of work.
pub fn run_each<P: Send, T: Send>(
    py: Python<'_>,
    points: Vec<P>,
    answer: impl Fn(P) -> lnsum::Result<T> + Send,
) -> PyResult<Vec<T>> {
    let wanted = points.into_iter().take_while(|_| goes_on());
    run(py, || wanted.map(answer).collect())
}

/// Lets the tests see what becomes of a panic, in the wheel as it is shipped.
#[pyfunction]
pub fn provoke_panic(py: Python<'_>) -> PyResult<()> {
    run(py, || panic!("provoked"))
}
