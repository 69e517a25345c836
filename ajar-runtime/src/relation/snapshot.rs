//! One state of a relation, in the form that queries read: a trie of codes and its annotations.

use super::arrangement::Arrangements;
use crate::error::{Error, Fault};
use crate::key::Tuple;
use crate::storage::{Trie, Walk};
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// The part of a snapshot that does not depend on the key types.
#[derive(Debug)]
pub struct Coded<V> {
    /// In the relation's own column order.
    pub(crate) trie: Arc<Trie>,
    pub(crate) values: Vec<V>,
    arrangements: OnceLock<Box<Arrangements<V>>>,
    /// What a scan of the values found; 0 before one.
    verdict: AtomicU8,
}

impl<V> Coded<V> {
    #[inline]
    pub(crate) fn new(trie: Arc<Trie>, values: Vec<V>) -> Self {
        Self { trie, values, arrangements: OnceLock::new(), verdict: AtomicU8::new(0) }
    }

    #[inline]
    pub(crate) fn arrangements(&self) -> &Arrangements<V> {
        self.arrangements.get_or_init(Box::default)
    }

    /// `scan`'s result, which is not 0, computed once for each state of the values.
    #[inline]
    pub(crate) fn verdict(&self, scan: impl FnOnce(&[V]) -> u8) -> u8 {
        let mut verdict = self.verdict.load(Relaxed);
        if verdict == 0 {
            verdict = scan(&self.values);
            self.verdict.store(verdict, Relaxed);
        }
        verdict
    }
}

impl<V: Clone> Coded<V> {
    /// Changes the annotation of one `row`, or of any, and keeps the tries.
    pub(super) fn update<R>(
        &mut self,
        row: Option<usize>,
        change: impl FnOnce(&mut [V]) -> R,
    ) -> R {
        *self.verdict.get_mut() = 0;
        // Held aside, so that a panic in `change` drops them rather than leaves them stale.
        let arrangements = self.arrangements.take();
        let outcome = change(&mut self.values);
        if let Some(mut arrangements) = arrangements {
            arrangements.update(&self.values, row);
            self.arrangements = OnceLock::from(arrangements);
        }
        outcome
    }
}

pub struct Snapshot<T: Tuple, V> {
    pub(crate) domains: T::Domains,
    pub(crate) coded: Coded<V>,
}

impl<T: Tuple, V> Snapshot<T, V> {
    /// Calls `merge` for each row that repeats a key, in the order given, with the annotation so far.
    pub(super) fn new(
        rows: impl Iterator<Item = (T, V)>,
        merge: Option<impl Fn(&mut V, V) -> Result<(), MergeError>>,
    ) -> Result<Self, Error> {
        let (domains, columns, mut values) = T::encode(rows);
        let count = values.len();
        if u32::try_from(count).is_err() {
            return Err(Fault::TooManyRows.at("a new relation"));
        }
        let (trie, origins) = Trie::build_with_origins(columns, count, merge.is_some());
        let Some(merge) = merge else {
            values.truncate(trie.rows);
            return Ok(Self { domains, coded: Coded::new(Arc::new(trie), values) });
        };
        let mut unsorted: Vec<Option<V>> = values.into_iter().map(Some).collect();
        let take = |&row: &u32| unsorted[row as usize].take().expect("each row has one place");
        let sorted = origins.order.iter().map(take);
        if origins.repeats.is_empty() {
            return Ok(Self { domains, coded: Coded::new(Arc::new(trie), sorted.collect()) });
        }
        let mut values: Vec<V> = Vec::with_capacity(trie.rows);
        for (place, value) in sorted.enumerate() {
            match values.last_mut().filter(|_| origins.repeats[place]) {
                None => values.push(value),
                Some(last) => merge(last, value).map_err(|describe| {
                    let codes = Walk::new(&trie).nth(values.len() - 1).unwrap_or_default().1;
                    describe(&T::decode(&domains, &codes))
                })?,
            }
        }
        Ok(Self { domains, coded: Coded::new(Arc::new(trie), values) })
    }

    #[inline]
    pub(super) fn row_of(&self, key: &T) -> Option<usize> {
        self.coded.trie.position(&key.codes(&self.domains)?[..T::ARITY])
    }

    /// The same rows with other annotations.
    pub(super) fn with_values<W>(&self, values: Vec<W>) -> Snapshot<T, W> {
        Snapshot {
            domains: self.domains.clone(),
            coded: Coded::new(self.coded.trie.clone(), values),
        }
    }
}

/// Words the error for a key whose rows cannot be merged.
pub(super) type MergeError = fn(&dyn std::fmt::Debug) -> Error;
