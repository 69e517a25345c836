//! One state of a relation, in the form that queries read: a trie of codes and its annotations.

pub use super::coded::{Coded, Stored};
use crate::error::{Error, Fault};
use crate::key::Tuple;
use crate::platform::prefer_huge_pages;
use crate::storage::{Trie, Walk};
use std::sync::Arc;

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
        let (domains, mut columns, mut values) = T::encode(rows);
        let count = values.len();
        if u32::try_from(count).is_err() {
            return Err(Fault::TooManyRows.at("a new relation"));
        }
        if let [codes] = &mut columns[..]
            && codes.is_sorted_by(|left, right| left < right)
        {
            if values.capacity() > count + 4 {
                values.shrink_to_fit();
            }
            let trie = Arc::new(Trie::of_ascending(std::mem::take(codes)));
            return Ok(Self { domains, coded: Coded::new(trie, values) });
        }
        let (trie, origins) = Trie::build_with_origins(columns, count, merge.is_some());
        let Some(merge) = merge else {
            values.truncate(trie.rows);
            return Ok(Self { domains, coded: Coded::new(Arc::new(trie), values) });
        };
        let mut unsorted: Vec<Option<V>> = values.into_iter().map(Some).collect();
        let take = |&row: &u32| unsorted[row as usize].take().expect("each row has one place");
        let sorted = origins.order.iter().map(take);
        let mut values: Vec<V> = Vec::with_capacity(trie.rows);
        prefer_huge_pages(&mut values);
        if origins.repeats.is_empty() {
            values.extend(sorted);
            return Ok(Self { domains, coded: Coded::new(Arc::new(trie), values) });
        }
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

    #[inline(always)]
    pub(super) fn get(&self, row: &[u32]) -> Option<&V> {
        self.coded.values.get(self.coded.row_of(row)?)
    }

    /// The same rows with other annotations.
    #[inline]
    pub(crate) fn with_values<W>(&self, values: Vec<W>) -> Snapshot<T, W> {
        Snapshot {
            domains: self.domains.clone(),
            coded: Coded::new(self.coded.trie.clone(), values),
        }
    }
}

/// Words the error for a key whose rows cannot be merged.
pub(super) type MergeError = fn(&dyn std::fmt::Debug) -> Error;
