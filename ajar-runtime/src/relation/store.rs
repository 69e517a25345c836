//! The storage behind `Relation` and `Set`: a snapshot, and the edits made since.
//!
//! A flat trie cannot take a new key cheaply. Edits therefore wait in a tree, and the first reader
//! that needs the whole relation merges them into a new snapshot, so a run of edits costs one rebuild.

use super::snapshot::{MergeError, Snapshot};
use crate::error::or_panic;
use crate::key::Tuple;
use crate::storage::Walk;
use std::collections::BTreeMap;
use std::sync::OnceLock;

pub struct Store<T: Tuple, V> {
    stored: Snapshot<T, V>,
    edits: Option<Box<Edits<T, V>>>,
}

struct Edits<T: Tuple, V> {
    /// `None` removes a stored row.
    rows: BTreeMap<T, Option<V>>,
    len: usize,
    merged: OnceLock<Snapshot<T, V>>,
}

impl<T: Tuple, V> From<Snapshot<T, V>> for Store<T, V> {
    #[inline]
    fn from(stored: Snapshot<T, V>) -> Self {
        Self { stored, edits: None }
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

    pub(super) fn len(&self) -> usize {
        self.edits.as_ref().map_or(self.stored.coded.trie.rows, |edits| edits.len)
    }

    pub(super) fn get(&self, key: &T) -> Option<&V> {
        match self.edits.as_ref().and_then(|edits| edits.rows.get(key)) {
            Some(edit) => edit.as_ref(),
            None => Some(&self.stored.coded.values[self.stored.row_of(key)?]),
        }
    }
}

impl<T: Tuple, V: Clone> Store<T, V> {
    #[inline(always)]
    pub(crate) fn snapshot(&self) -> &Snapshot<T, V> {
        self.edits.as_ref().map_or(&self.stored, |edits| self.merged(edits))
    }

    #[cold]
    fn merged<'a>(&self, edits: &'a Edits<T, V>) -> &'a Snapshot<T, V> {
        edits.merged.get_or_init(|| {
            let kept = Iter::new(&self.stored).filter(|(key, _)| !edits.rows.contains_key(key));
            let added =
                edits.rows.iter().filter_map(|(key, edit)| Some((key.clone(), edit.clone()?)));
            Self::new(kept.chain(added)).stored
        })
    }

    /// Makes a merge that some reader has paid for the new base.
    fn adopt_merged(&mut self) {
        if let Some(merged) = self.edits.as_mut().and_then(|edits| edits.merged.take()) {
            *self = merged.into();
        }
    }

    /// Stores `value`, or with `None` removes the row, and returns what was there.
    pub(super) fn set(&mut self, key: T, value: Option<V>) -> Option<V> {
        self.adopt_merged();
        let row = self.stored.row_of(&key);
        let edited = self.edits.as_ref().is_some_and(|edits| edits.rows.contains_key(&key));
        match (row, value) {
            (None, None) if !edited => None,
            (Some(row), Some(value)) if !edited => {
                let replace = |values: &mut [V]| std::mem::replace(&mut values[row], value);
                Some(self.stored.coded.update(Some(row), replace))
            }
            (_, value) => {
                let (old, len) = (self.get(&key).cloned(), self.len());
                let edits = self.edits.get_or_insert_with(|| {
                    Box::new(Edits { rows: BTreeMap::new(), len, merged: OnceLock::new() })
                });
                let len = len + usize::from(value.is_some()) - usize::from(old.is_some());
                if row.is_none() && value.is_none() {
                    edits.rows.remove(&key);
                } else {
                    edits.rows.insert(key, value);
                }
                edits.len = len;
                old
            }
        }
    }

    pub(super) fn update(&mut self, mut change: impl FnMut(T, &mut V)) {
        self.snapshot();
        self.adopt_merged();
        let Snapshot { domains, coded } = &mut self.stored;
        let trie = coded.trie.clone();
        coded.update(None, |values| {
            for (row, codes) in Walk::new(&trie) {
                change(T::decode(domains, &codes), &mut values[row]);
            }
        });
    }

    pub(super) fn map<W>(&self, change: impl FnMut(V) -> W) -> Store<T, W> {
        let snapshot = self.snapshot();
        snapshot.with_values(snapshot.coded.values.iter().cloned().map(change).collect()).into()
    }

    pub(super) fn iter(&self) -> Iter<'_, T, V> {
        Iter::new(self.snapshot())
    }
}

impl<T: Tuple, V: Clone> Clone for Store<T, V> {
    fn clone(&self) -> Self {
        self.map(|value| value)
    }
}

/// The rows of a [`Relation`](crate::Relation), by ascending key.
pub struct Iter<'a, T: Tuple, K> {
    snapshot: &'a Snapshot<T, K>,
    walk: Walk<'a>,
}

impl<'a, T: Tuple, K> Iter<'a, T, K> {
    fn new(snapshot: &'a Snapshot<T, K>) -> Self {
        Self { snapshot, walk: Walk::new(&snapshot.coded.trie) }
    }
}

impl<T: Tuple, K: Clone> Iterator for Iter<'_, T, K> {
    type Item = (T, K);

    #[inline]
    fn next(&mut self) -> Option<(T, K)> {
        let (row, codes) = self.walk.next()?;
        Some((T::decode(&self.snapshot.domains, &codes), self.snapshot.coded.values[row].clone()))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.walk.size_hint()
    }
}

impl<T: Tuple, K: Clone> ExactSizeIterator for Iter<'_, T, K> {}
