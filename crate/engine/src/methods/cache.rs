//! What a sum keeps between fits, so that a new order or tilt draws and integrates nothing again.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};

use crate::base::Result;

/// Enough for the rules, draws, grids and searches behind one page of plots.
const CAPACITY: usize = 64;

type Shared = Arc<dyn Any + Send + Sync>;

/// The latest results, each known by its key and its type.
#[derive(Default)]
pub(crate) struct Cache(Mutex<Vec<(Shared, Shared)>>);

impl Cache {
    /// The value that was kept for `key`, or else what `compute` gives. A failure is not kept.
    pub fn get<K, V>(&self, key: K, compute: impl FnOnce() -> Result<V>) -> Result<Arc<V>>
    where
        K: PartialEq + Send + Sync + 'static,
        V: Send + Sync + 'static,
    {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let is_it = |(other, value): &mut (Shared, Shared)| {
            other.downcast_ref() == Some(&key) && value.is::<V>()
        };
        let known = lock().extract_if(.., is_it).next();
        let value = match known.and_then(|entry| entry.1.downcast().ok()) {
            Some(value) => value,
            None => Arc::new(compute()?),
        };
        let mut entries = lock();
        entries.insert(0, (Arc::new(key), value.clone()));
        entries.truncate(CAPACITY);
        Ok(value)
    }
}
