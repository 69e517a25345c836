//! Counts the keys that loops visit, in debug builds only, for tests of how work grows.

use std::cell::Cell;

thread_local! {
    static STEPS: Cell<u64> = const { Cell::new(0) };
}

#[cfg_attr(optimized, inline(always))]
pub(crate) fn step(keys: usize) {
    if cfg!(debug_assertions) {
        STEPS.set(STEPS.get().wrapping_add(keys as u64));
    }
}

/// The steps that this thread has taken so far.
pub fn steps() -> u64 {
    STEPS.get()
}
