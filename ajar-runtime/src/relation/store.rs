//! The storage behind `Relation` and `Set`: a snapshot, and the edits made since.

use super::iter::Iter;
use super::snapshot::{Coded, MergeError, Snapshot};
use super::version::{Pending, Version};
use crate::error::or_panic;
use crate::key::Tuple;
use crate::platform::rarely_called;
use crate::storage::{Change, Trie};
use std::sync::Arc;

pub struct Store<T: Tuple, V> {
    stored: Snapshot<T, V>,
    pending: Option<Box<Pending<T, V>>>,
    /// If the trie has just the keys `0..n` and none is removed, this is `n`, and `get` only indexes.
    complete: usize,
}

impl<T: Tuple, V> From<Snapshot<T, V>> for Store<T, V> {
    #[inline]
    fn from(stored: Snapshot<T, V>) -> Self {
        let trie = &stored.coded.trie;
        let is_vector = T::ARITY == 1 && T::extents(&stored.domains)[0].1;
        let complete = if is_vector && trie.root().extent() == trie.rows { trie.rows } else { 0 };
        Self { stored, pending: None, complete }
    }
}

impl<T: Tuple, V> Store<T, V> {
    /// Of rows with equal keys, the last stands.
    pub(super) fn new(rows: impl Iterator<Item = (T, V)>) -> Self {
        let replace = |old: &mut V, new| -> Result<(), MergeError> {
            *old = new;
            Ok(())
        };
        or_panic(Snapshot::new(rows, (size_of::<V>() > 0).then_some(replace))).into()
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        let stored = self.stored.coded.trie.rows;
        self.pending.as_ref().map_or(stored, |pending| pending.edits.len(stored))
    }

    /// For rows whose keys are all indices below some shape.
    #[inline(always)]
    pub(super) fn of_array(stored: Snapshot<T, V>) -> Self {
        let complete = if T::ARITY == 1 { stored.coded.values.len() } else { 0 };
        Self { stored, pending: None, complete }
    }

    /// The rows, unless edits wait beside them.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn unedited(&self) -> Option<&Snapshot<T, V>> {
        match &self.pending {
            None => Some(&self.stored),
            Some(pending) => pending.merged.get(),
        }
    }

    /// The annotations of the rows that `unedited` gives.
    #[inline]
    pub(super) fn values_mut(&mut self) -> &mut [V] {
        if let Some(merged) = self.pending.as_mut().and_then(|pending| pending.merged.take()) {
            *self = merged.into();
        }
        self.stored.coded.values_mut()
    }

    #[inline]
    pub(crate) fn into_buffer(self) -> Vec<V> {
        self.stored.coded.values
    }

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn get(&self, key: &T) -> Option<&V> {
        let Some(index) = key.as_index() else { return self.look_up(key) };
        let Snapshot { domains, coded } = &self.stored;
        if index < self.complete {
            return coded.values.get(index);
        }
        if self.pending.is_none()
            && T::extents(domains)[0].1
            && let Some(row) = coded.trie.row_in_table(index)
        {
            return coded.values.get(row?);
        }
        self.look_up_out_of_line(key)
    }

    rarely_called! {
        /// For a vector of integers.
        fn look_up_out_of_line(&self, key: &T) -> Option<&V> {
            self.look_up(key)
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn look_up(&self, key: &T) -> Option<&V> {
        match &self.pending {
            None => self.stored.get(&key.codes(&self.stored.domains)?[..T::ARITY]),
            Some(pending) => self.get_edited(pending, key),
        }
    }

    #[inline(never)]
    fn get_edited<'a>(&'a self, pending: &'a Pending<T, V>, key: &T) -> Option<&'a V> {
        let row = &key.edit_codes(&self.stored.domains, &pending.new_keys)?[..T::ARITY];
        match pending.edits.change(row) {
            None => self.stored.get(row),
            Some(Change::Added(slot)) => Some(pending.edits.value(slot)),
            Some(Change::Removed) => None,
        }
    }
}

impl<T: Tuple, V: Clone> Store<T, V> {
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn version(&self) -> Version<'_, T, V> {
        match &self.pending {
            None => Version { stored: &self.stored, pending: None },
            Some(pending) => self.edited_version(pending),
        }
    }

    #[inline(never)]
    fn edited_version<'a>(&'a self, pending: &'a Pending<T, V>) -> Version<'a, T, V> {
        let version = Version { stored: &self.stored, pending: Some(pending) };
        let stored = if pending.edits.is_empty() {
            &self.stored
        } else if let Some(merged) = pending.merged.get() {
            merged
        } else if pending.edits.have_cost_a_merge(self.stored.coded.trie.rows) {
            version.whole()
        } else {
            return version;
        };
        Version { stored, pending: None }
    }

    #[inline(always)]
    pub(crate) fn snapshot(&self) -> &Snapshot<T, V> {
        self.version().whole()
    }

    /// Merges the edits into the relation's own snapshot.
    #[cold]
    fn merge(&mut self) {
        self.snapshot();
        if let Some(merged) = self.pending.take().and_then(|pending| pending.merged.into_inner()) {
            *self = merged.into();
        }
    }

    /// Takes over a merge that some reader has paid for, or merges to free memory.
    #[cfg_attr(optimized, inline(always))]
    fn tidy(&mut self) {
        if let Some(pending) = &mut self.pending {
            let (stored, new_keys) = (self.stored.coded.trie.rows, T::count_new(&pending.new_keys));
            if pending.merged.get_mut().is_some() || pending.edits.are_wasteful(stored, new_keys) {
                self.merge();
            }
        }
    }

    /// Stores a row, and returns the annotation that it replaces.
    #[inline]
    pub(super) fn insert(&mut self, key: T, value: V) -> Option<V> {
        if T::ARITY == 0 {
            return self.replace_only_row(Some(value));
        }
        self.tidy();
        let Snapshot { domains, coded } = &mut self.stored;
        if self.pending.is_none()
            && let Some(row) = key.codes(domains).and_then(|row| coded.row_of(&row[..T::ARITY]))
        {
            return Some(coded.replace(row, value));
        }
        let Pending { edits, new_keys, .. } = &mut **self.pending.get_or_insert_default();
        let row = &key.admit(domains, new_keys)[..T::ARITY];
        match (edits.change(row), coded.row_of(row)) {
            (Some(Change::Added(slot)), _) => {
                coded.recount_flaws(Some(edits.value(slot)), Some(&value));
                edits.replace_added(row, slot, Some(value))
            }
            (Some(Change::Removed), Some(stored)) => {
                coded.revive(stored, value);
                edits.restore(row);
                None
            }
            (_, Some(stored)) => Some(coded.replace(stored, value)),
            (_, None) => {
                coded.recount_flaws(None, Some(&value));
                edits.add(row, value);
                None
            }
        }
    }

    /// Removes a row, and returns its annotation.
    #[inline]
    pub(super) fn remove(&mut self, key: &T) -> Option<V> {
        if T::ARITY == 0 {
            return self.replace_only_row(None);
        }
        self.tidy();
        let Snapshot { domains, coded } = &mut self.stored;
        let codes = match &self.pending {
            None => key.codes(domains),
            Some(pending) => key.edit_codes(domains, &pending.new_keys),
        };
        let row = &codes?[..T::ARITY];
        let old = match self.pending.as_mut().and_then(|it| Some((it.edits.change(row)?, it))) {
            Some((Change::Removed, _)) => None,
            Some((Change::Added(slot), pending)) => pending.edits.replace_added(row, slot, None),
            None => {
                let old = coded.values[coded.row_of(row)?].clone();
                self.complete = 0;
                self.pending.get_or_insert_default().edits.remove_stored(row);
                Some(old)
            }
        }?;
        coded.recount_flaws(Some(&old), None);
        Some(old)
    }

    /// Edits a relation without columns, which has nothing to keep.
    fn replace_only_row(&mut self, value: Option<V>) -> Option<V> {
        let trie = Arc::new(Trie::new(Vec::new(), usize::from(value.is_some())));
        std::mem::replace(&mut self.stored.coded, Coded::new(trie, Vec::from_iter(value)))
            .values
            .pop()
    }

    #[inline]
    pub(super) fn update(&mut self, mut change: impl FnMut(T, &mut V)) {
        if self.pending.is_some() {
            self.merge();
        }
        let Snapshot { domains, coded } = &mut self.stored;
        coded.update(None, |trie, values| {
            super::iter::for_each_key(domains, trie, values, &mut change);
        });
    }

    #[inline]
    pub(super) fn map<W>(&self, change: impl FnMut(&V) -> W) -> Store<T, W> {
        let snapshot = self.snapshot();
        snapshot.with_values(snapshot.coded.values.iter().map(change).collect()).into()
    }

    #[inline]
    pub(super) fn iter(&self) -> Iter<'_, T, V> {
        Iter::new(self.snapshot())
    }
}

impl<T: Tuple, V: Clone> Clone for Store<T, V> {
    #[inline]
    fn clone(&self) -> Self {
        let snapshot = self.snapshot();
        snapshot.with_values(snapshot.coded.values.clone()).into()
    }
}
