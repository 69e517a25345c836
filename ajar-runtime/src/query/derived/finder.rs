//! Looks rows up, for atoms with computed terms, `_`, `or` or `as`.

use crate::error::{Error, Fault};
use crate::key::{Key, RankedBits};
use crate::query::bind::{Column, value};
use crate::relation::snapshot::Stored;
use crate::semiring::{Annotation, Semiring};
use crate::storage::{Index, Trie};
use std::marker::PhantomData;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub struct Finder<'a, V> {
    trie: &'a Trie,
    /// `None` for a relation without columns, and where there is a `bitmap`.
    index: Option<Index<'a>>,
    bitmap: Option<&'a RankedBits>,
    values: &'a [V],
}

impl<'a, V: Clone> Finder<'a, V> {
    /// Lookups give the codes of the columns in this `order`, or of the first few.
    #[inline]
    pub fn new(stored: Stored<'a, V>, order: &[u8]) -> Self {
        let (trie, values) = stored.reordered(order, Trie::build_distinct);
        let bitmap = trie.bitmap_for_lookups();
        let index = (!order.is_empty() && bitmap.is_none()).then(|| trie.index());
        Self { trie, index, bitmap, values }
    }

    /// The annotation of the row with these `codes`. For only the first few, it is that of any row.
    #[cfg_attr(optimized, inline(always))]
    pub fn find(&self, codes: &[u32]) -> Option<&'a V> {
        let position = match (self.index, codes) {
            (Some(index), [only]) => index.find(*only),
            (Some(index), [first, second]) => index.child(*first).find(*second),
            (None, [only]) if let Some(bitmap) = self.bitmap => bitmap.find(*only),
            _ => self.trie.position(codes),
        };
        self.values.get(position?)
    }
}

/// The key with the code that `constant` gave, unless the column lacks it.
#[inline(always)]
pub fn key_of<T: Key>(column: Column<'_, T>, code: u32) -> Option<T> {
    (code < column.extent()).then(|| value(column, code))
}

/// An annotation in the query's semiring, where a `Set` has ones.
#[inline(always)]
pub fn lifted<K: Semiring, V: Annotation<K>>(_: PhantomData<K>, annotation: &V) -> K {
    annotation.get().cloned().unwrap_or_else(K::one)
}

/// The outer join.
#[inline(always)]
pub fn or<V: Clone>(found: Option<V>, default: &V) -> Option<V> {
    found.or_else(|| Some(default.clone()))
}

/// Whether the sum of a union has overflowed in a lookup, which cannot return the error itself.
#[derive(Default)]
pub struct Overflow(AtomicBool);

impl Overflow {
    /// Adds what two atoms of a union have for one key.
    #[cfg_attr(optimized, inline(always))]
    pub fn add<K: Semiring>(&self, left: Option<K>, right: Option<K>) -> Option<K> {
        match (left, right) {
            // A minimum would drop a NaN, and with it the error that a query owes its caller.
            (Some(left), Some(right)) if !right.is_unordered() => {
                left.plus(&right).or_else(|| self.raise())
            }
            (left, right) => right.or(left),
        }
    }

    #[cold]
    fn raise<K>(&self) -> Option<K> {
        self.0.store(true, Relaxed);
        None
    }

    pub fn check<R>(&self, outcome: Result<R, Error>) -> Result<R, Error> {
        if self.0.load(Relaxed) { Err(Fault::Overflow.at("a union of atoms")) } else { outcome }
    }
}
