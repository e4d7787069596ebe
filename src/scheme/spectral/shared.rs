//! Tables that runs on the same grid share, since the window holds two such runs at once.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use crate::support::progress::Cancelled;

/// A table's length, and the one number that decides its values.
type TableKey = (usize, f64);

/// Those that something still holds.
pub(super) struct Tables<T>(Mutex<Vec<(TableKey, Weak<T>)>>);

impl<T> Tables<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub fn find_or_make(
        &self,
        key: TableKey,
        make: impl FnOnce() -> Result<T, Cancelled>,
    ) -> Result<Arc<T>, Cancelled> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let found =
            lock().iter().filter(|(own, _)| *own == key).find_map(|(_, table)| table.upgrade());
        if let Some(found) = found {
            return Ok(found);
        }
        let (made, mut all) = (Arc::new(make()?), lock());
        all.retain(|(_, table)| table.strong_count() > 0);
        all.push((key, Arc::downgrade(&made)));
        Ok(made)
    }
}
