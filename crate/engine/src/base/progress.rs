//! Reporting the progress of long work, and stopping it.
//!
//! Work is counted in nominal milliseconds and never by the clock, so that answers repeat. Code that
//! starts something long says what it will cost with [`expect`], and loops call [`advance`].

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::{Error, Result};

/// The work between two reports. Anything shorter is never reported.
const BETWEEN_REPORTS: f64 = 10.0;
/// Work that runs over what was expected is assumed to need this share of itself again. That keeps
/// the fraction rising, and below 1.
const OVERRUN: f64 = 0.25;

/// Hears the fraction that is done, and says whether to go on.
pub type Listener = Box<dyn FnMut(f64) -> ControlFlow<()>>;

#[derive(Default)]
struct Watch {
    listener: Option<Listener>,
    fraction: f64,
    done: f64,
    expected: f64,
    unreported: f64,
    stopped: bool,
}

thread_local! {
    static WATCH: RefCell<Watch> = RefCell::default();
}

/// Runs `work`, and calls `listener` from time to time with a rising fraction from 0 to 1.
///
/// If the listener breaks, the question under way and all other long work in `work` end with
/// [`Error::Stopped`]. Nothing is lost by that: the same objects can be asked again.
///
/// ```
/// use std::ops::ControlFlow;
/// use lnsum::{Error, LognormalSum, Model, with_progress};
///
/// let mu: Vec<f64> = (0..300).map(|i| f64::from(i) / 300.0).collect();
/// let sum = LognormalSum::new(&Model::new(mu, 1.0))?;
/// let answer = with_progress(|_| ControlFlow::Break(()), || sum.cdf(100.0));
/// assert_eq!(answer, Err(Error::Stopped));
/// # Ok::<(), lnsum::Error>(())
/// ```
pub fn with_progress<T>(
    listener: impl FnMut(f64) -> ControlFlow<()> + 'static,
    work: impl FnOnce() -> T,
) -> T {
    /// Puts the outer watch back, also if `work` unwinds.
    struct Restore(Watch);
    impl Drop for Restore {
        fn drop(&mut self) {
            WATCH.set(std::mem::take(&mut self.0));
        }
    }
    let _outer = Restore(WATCH.take());
    listen(Some(Box::new(listener)));
    work()
}

/// Starts a new watch on this thread, for bindings that cannot wrap their work in a closure.
pub fn listen(listener: Option<Listener>) {
    WATCH.set(Watch {
        listener,
        ..Watch::default()
    });
}

/// Announces work that is about to start.
pub(crate) fn expect(milliseconds: f64) {
    WATCH.with_borrow_mut(|watch| watch.expected = watch.expected.max(0.0) + milliseconds);
}

/// Counts work as done. Once the listener has asked to stop, this and every later call fail.
pub(crate) fn advance(milliseconds: f64) -> Result<()> {
    let due = WATCH.with_borrow_mut(|watch| {
        watch.done += milliseconds;
        watch.expected -= milliseconds;
        watch.unreported += milliseconds;
        watch.listener.is_some() && !watch.stopped && watch.unreported >= BETWEEN_REPORTS
    });
    if due {
        // The watch is taken out meanwhile, since the listener may itself use the engine.
        let mut watch = WATCH.take();
        let left = watch.expected.max(OVERRUN * watch.done);
        watch.fraction += (1.0 - watch.fraction) * watch.unreported / (watch.unreported + left);
        watch.unreported = 0.0;
        let fraction = watch.fraction;
        watch.stopped = (watch.listener.as_mut()).is_some_and(|hear| hear(fraction).is_break());
        WATCH.set(watch);
    }
    check()
}

/// Fails if the listener has asked to stop.
pub(crate) fn check() -> Result<()> {
    if WATCH.with_borrow(|watch| watch.stopped) {
        Err(Error::Stopped)
    } else {
        Ok(())
    }
}

/// The cell's value, built on first use. A build that fails or is stopped leaves the cell empty.
pub(crate) fn once<T>(cell: &OnceLock<T>, build: impl FnOnce() -> Result<T>) -> Result<&T> {
    if let Some(value) = cell.get() {
        return Ok(value);
    }
    let value = build()?;
    check()?;
    Ok(cell.get_or_init(|| value))
}
