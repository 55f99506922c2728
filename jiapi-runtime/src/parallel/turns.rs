//! A checker that threads take turns with.

use std::sync::{Mutex, PoisonError};

const LOST: &str = "an earlier call on these results panicked";

/// A value that one thread at a time can take, and must give back.
pub struct Turns<T>(Mutex<Option<T>>);

impl<T> Turns<T> {
    /// Shares `value`.
    pub fn new(value: T) -> Self {
        Turns(Mutex::new(Some(value)))
    }

    /// Hands the value to `work`, which gives it back with a result.
    pub fn take<R>(&self, work: impl FnOnce(T) -> (T, R)) -> R {
        let mut slot = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (value, result) = work(slot.take().expect(LOST));
        *slot = Some(value);
        result
    }

    /// Ends the sharing.
    pub fn into_inner(self) -> T {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner).expect(LOST)
    }
}
