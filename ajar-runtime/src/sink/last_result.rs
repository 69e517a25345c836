//! What a thread remembers of its results. A query in a loop makes much the same one again.

use crate::storage::{Level, Trie};
use std::cell::Cell;
use std::sync::Arc;

/// A smaller result grows within the cache.
const LARGE_ROWS: usize = 1 << 14;

thread_local! {
    /// The keys `0..n` of the last complete vector.
    static COMPLETE: Cell<Option<Arc<Trie>>> = const { Cell::new(None) };
    /// A little more than the last large result had.
    static LIKELY_ROWS: Cell<usize> = const { Cell::new(0) };
}

pub(super) fn forget() {
    drop(COMPLETE.try_with(Cell::take));
    LIKELY_ROWS.set(0);
}

pub(super) fn complete_trie(rows: usize) -> Arc<Trie> {
    let known = COMPLETE.try_with(Cell::take).ok().flatten().filter(|trie| trie.rows == rows);
    let trie = known.unwrap_or_else(|| {
        let level = Level { keys: (0..rows as u32).collect(), starts: Vec::new() };
        Arc::new(Trie::new(vec![level], rows))
    });
    let _ = COMPLETE.try_with(|last| last.set(Some(trie.clone())));
    trie
}

#[inline(always)]
pub(super) fn note_rows(rows: usize) {
    if rows >= LARGE_ROWS {
        LIKELY_ROWS.set(rows + rows / 16);
    }
}

#[inline(always)]
pub(super) fn likely_rows() -> usize {
    LIKELY_ROWS.get()
}
