//! The rows that a relation has gained and lost since its trie was built.
//!
//! A query that reads little takes an excerpt of the trie and the edits together. They are merged
//! only for a reader that needs all rows, or once they have cost as much as merging would.

use super::cache::Cache;
use super::order::ColumnOrder;
use crate::key::Codes;
use crate::storage::{Change, Changes, Piece, Work};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Merging costs about this many steps of an excerpt for each row.
const MERGE_STEPS: usize = 4;

/// An excerpt costs this many steps besides those for its keys.
const EXCERPT_STEPS: usize = 64;

/// The edits may hold this many entries for each row of the relation, and a few besides.
const ENTRIES_PER_ROW: usize = 3;
const FEW_ENTRIES: usize = 256;

/// All rows here are in edit codes.
pub(crate) struct Edits<V> {
    changes: Changes,
    /// The same in the other column orders that queries have asked for.
    reordered: Cache<ColumnOrder, (Vec<u8>, Changes)>,
    /// The annotations of the added rows.
    slots: Vec<Option<V>>,
    free_slots: Vec<u32>,
    removed: usize,
    /// For each column, more than any code of an added row.
    pub(super) extents: Codes,
    /// The steps of all excerpts since the last edit.
    steps: AtomicUsize,
    /// The removed rows that excerpts have stepped over.
    skipped: AtomicUsize,
}

impl<V> Default for Edits<V> {
    fn default() -> Self {
        let (changes, reordered, slots, free_slots, extents, steps, skipped) = Default::default();
        Self { changes, reordered, slots, free_slots, removed: 0, extents, steps, skipped }
    }
}

impl<V> Edits<V> {
    #[inline]
    pub(super) fn added(&self) -> usize {
        self.slots.len() - self.free_slots.len()
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.added() + self.removed == 0
    }

    /// The relation's length, if its trie has `stored` rows.
    #[inline]
    pub(crate) fn len(&self, stored: usize) -> usize {
        stored + self.added() - self.removed
    }

    #[inline(always)]
    pub(super) fn change(&self, row: &[u32]) -> Option<Change> {
        self.changes.get(row)
    }

    #[inline]
    pub(super) fn value(&self, slot: u32) -> &V {
        self.slots[slot as usize].as_ref().expect("an added row has a value")
    }

    #[inline]
    pub(crate) fn changes(&self, order: &[u8]) -> &Changes {
        match ColumnOrder::of(order) {
            ColumnOrder::OWN => &self.changes,
            name => {
                let build = || (order.to_vec(), self.changes.reordered(order));
                &self.reordered.get_or_build(name, build).1
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn in_every_order(&mut self, row: &[u32], change: Option<Change>) {
        *self.steps.get_mut() = 0;
        self.changes.set(row, change);
        if !self.reordered.is_empty() {
            self.in_other_orders(row, change);
        }
    }

    #[inline(never)]
    fn in_other_orders(&mut self, row: &[u32], change: Option<Change>) {
        self.reordered.for_each(|(order, changes)| {
            changes.set(&Changes::permute(row, order)[..row.len()], change);
        });
    }

    /// Adds a row that neither the trie nor the edits have.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn add(&mut self, row: &[u32], value: V) {
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() as u32 - 1
        });
        self.slots[slot as usize] = Some(value);
        self.extents
            .iter_mut()
            .zip(row)
            .for_each(|(extent, code)| *extent = (code + 1).max(*extent));
        self.in_every_order(row, Some(Change::Added(slot)));
    }

    /// Puts `value` into the slot of an added `row`, or with `None` drops the row.
    #[inline]
    pub(super) fn replace_added(&mut self, row: &[u32], slot: u32, value: Option<V>) -> Option<V> {
        if value.is_none() {
            self.free_slots.push(slot);
            self.in_every_order(row, None);
        }
        std::mem::replace(&mut self.slots[slot as usize], value)
    }

    /// Hides a row of the trie.
    #[inline]
    pub(super) fn remove_stored(&mut self, row: &[u32]) {
        self.removed += 1;
        self.in_every_order(row, Some(Change::Removed));
    }

    /// Undoes `remove_stored`.
    #[inline]
    pub(super) fn restore(&mut self, row: &[u32]) {
        self.removed -= 1;
        self.in_every_order(row, None);
    }

    /// Counts the cost of an excerpt. Threads may lose each other's counts, which only delays a merge.
    #[inline]
    pub(crate) fn charge(&self, work: Work) {
        let add = |total: &AtomicUsize, more| {
            total.store(total.load(Relaxed).saturating_add(more), Relaxed)
        };
        add(&self.steps, work.steps + EXCERPT_STEPS);
        add(&self.skipped, work.skipped);
    }

    /// Whether excerpts have cost as much as a merge, which would have made them needless.
    #[inline]
    pub(super) fn have_cost_a_merge(&self, stored: usize) -> bool {
        let cost = self.steps.load(Relaxed).saturating_add(self.skipped.load(Relaxed));
        cost / MERGE_STEPS > stored + self.added() + EXCERPT_STEPS
    }

    /// Whether most of the memory is for rows and keys that are gone.
    #[inline]
    pub(super) fn are_wasteful(&self, stored: usize, new_keys: usize) -> bool {
        self.removed + self.slots.len() + new_keys
            > ENTRIES_PER_ROW * self.len(stored) + FEW_ENTRIES
    }
}

/// The annotations of a spliced trie with so many `rows`.
pub(super) fn gather<V: Clone>(
    stored: &[V],
    edits: Option<&Edits<V>>,
    pieces: &[Piece],
    rows: usize,
) -> Vec<V> {
    let mut values = Vec::with_capacity(rows);
    if size_of::<V>() == 0 {
        let any = stored.first().or_else(|| edits?.slots.iter().flatten().next());
        any.into_iter().for_each(|value| values.resize(rows, value.clone()));
    }
    for piece in pieces.iter().filter(|_| size_of::<V>() > 0) {
        match piece {
            Piece::Stored(rows) => values.extend_from_slice(&stored[rows.clone()]),
            Piece::Added(slot) => values.extend(edits.map(|edits| edits.value(*slot).clone())),
        }
    }
    values
}
