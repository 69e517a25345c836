//! Lists a snapshot's rows with their keys decoded. One column needs no walk through the trie, so a
//! loop over a vector is a loop over two slices.

use super::snapshot::Snapshot;
use crate::key::{Codes, Tuple};
use crate::storage::{Trie, Walk};
use std::iter::Zip;
use std::slice;

#[cfg_attr(optimized, inline(always))]
pub(super) fn decode_one<T: Tuple>(domains: &T::Domains, code: u32) -> T {
    let mut codes = Codes::default();
    codes[0] = code;
    T::decode(domains, &codes)
}

/// Calls `visit` with each row's key and its entry in `values`.
#[cfg_attr(optimized, inline(always))]
pub(super) fn for_each_key<T: Tuple, V>(
    domains: &T::Domains,
    trie: &Trie,
    values: &mut [V],
    mut visit: impl FnMut(T, &mut V),
) {
    if T::ARITY == 1 {
        let rows = trie.keys(0).iter().zip(values);
        rows.for_each(|(&code, value)| visit(decode_one(domains, code), value));
    } else {
        Walk::new(trie)
            .for_each(|(row, codes)| visit(T::decode(domains, &codes), &mut values[row]));
    }
}

/// What `change` makes of each row's key.
#[inline]
pub(super) fn map_keys<T: Tuple, V, W>(
    Snapshot { domains, coded }: &Snapshot<T, V>,
    mut change: impl FnMut(T) -> W,
) -> Vec<W> {
    if T::ARITY == 1 {
        return coded.trie.keys(0).iter().map(|&code| change(decode_one(domains, code))).collect();
    }
    Walk::new(&coded.trie).map(|(_, codes)| change(T::decode(domains, &codes))).collect()
}

/// The rows of a [`Relation`](crate::Relation), by ascending key.
pub struct Iter<'a, T: Tuple, K> {
    snapshot: &'a Snapshot<T, K>,
    /// Used with one column.
    vector: Zip<slice::Iter<'a, u32>, slice::Iter<'a, K>>,
    /// Used with any other number.
    walk: Walk<'a>,
}

impl<'a, T: Tuple, K> Iter<'a, T, K> {
    #[inline]
    pub(super) fn new(snapshot: &'a Snapshot<T, K>) -> Self {
        let (trie, values) = (&snapshot.coded.trie, &snapshot.coded.values);
        let codes = if T::ARITY == 1 { trie.keys(0) } else { &[] };
        Self { snapshot, vector: codes.iter().zip(values), walk: Walk::new(trie) }
    }
}

impl<T: Tuple, K: Clone> Iterator for Iter<'_, T, K> {
    type Item = (T, K);

    #[cfg_attr(optimized, inline(always))]
    fn next(&mut self) -> Option<(T, K)> {
        let Snapshot { domains, coded } = self.snapshot;
        if T::ARITY == 1 {
            let (&code, value) = self.vector.next()?;
            return Some((decode_one(domains, code), value.clone()));
        }
        let (row, codes) = self.walk.next()?;
        Some((T::decode(domains, &codes), coded.values[row].clone()))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        if T::ARITY == 1 { self.vector.size_hint() } else { self.walk.size_hint() }
    }
}

impl<T: Tuple, K: Clone> ExactSizeIterator for Iter<'_, T, K> {}
