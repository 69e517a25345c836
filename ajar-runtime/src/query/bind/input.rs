//! Opens the relation of an atom, and gets its trie in the order that a plan asks for.

use super::Column;
use crate::key::{Key, Tuple};
use crate::relation::arrangement::{Arranged, Build, Recoding};
use crate::relation::lent::{Lent, Shape};
use crate::relation::snapshot::{Snapshot, Stored};
use crate::relation::version::Version;
use crate::relation::{Relation, Set};
use crate::semiring::Unit;
use crate::storage::Trie;
use seq_macro::seq;
use std::ops::Deref;

/// Rows in a trie: a relation, a set, or an array that has been given one.
pub trait Source {
    type Row: Tuple;
    type Value: Clone;
    fn version(&self) -> Version<'_, Self::Row, Self::Value>;

    /// All rows, for which any edits are merged.
    #[inline(always)]
    fn snapshot(&self) -> &Snapshot<Self::Row, Self::Value> {
        self.version().whole()
    }

    /// The annotations, if they are borrowed. `version` then has only the keys.
    #[inline(always)]
    fn lent(&self) -> Option<&[Self::Value]> {
        None
    }

    /// An array's lengths.
    #[inline(always)]
    fn shape(&self) -> Option<&Shape> {
        None
    }

    /// The keys that edits have brought, if the columns are to be opened in edit codes.
    #[inline(always)]
    fn new_keys(&self) -> Option<&<Self::Row as Tuple>::NewKeys> {
        None
    }
}

#[diagnostic::do_not_recommend]
impl<T: Tuple, K: Clone> Source for Relation<T, K> {
    type Row = T;
    type Value = K;

    #[inline(always)]
    fn version(&self) -> Version<'_, T, K> {
        self.0.version()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Tuple> Source for Set<T> {
    type Row = T;
    type Value = Unit;

    #[inline(always)]
    fn version(&self) -> Version<'_, T, Unit> {
        self.0.version()
    }
}

#[diagnostic::do_not_recommend]
impl<P: Deref<Target: Source>> Source for P {
    type Row = <P::Target as Source>::Row;
    type Value = <P::Target as Source>::Value;

    #[inline(always)]
    fn version(&self) -> Version<'_, Self::Row, Self::Value> {
        (**self).version()
    }

    #[inline(always)]
    fn snapshot(&self) -> &Snapshot<Self::Row, Self::Value> {
        (**self).snapshot()
    }

    #[inline(always)]
    fn lent(&self) -> Option<&[Self::Value]> {
        (**self).lent()
    }
}

impl<T: Tuple, V: Clone> Source for Lent<'_, T, V> {
    type Row = T;
    type Value = V;

    #[inline(always)]
    fn version(&self) -> Version<'_, T, V> {
        Version { stored: &self.keys, pending: None }
    }

    fn snapshot(&self) -> &Snapshot<T, V> {
        self.copy()
    }

    #[inline(always)]
    fn lent(&self) -> Option<&[V]> {
        Some(&self.values)
    }

    #[inline(always)]
    fn shape(&self) -> Option<&Shape> {
        Some(&self.shape)
    }
}

#[diagnostic::on_unimplemented(
    message = "this atom has {N} term(s), but the rows of its relation are `{Self}`",
    label = "give one term for each column"
)]
pub trait Arity<'a, const N: usize, Columns>: Tuple {
    fn columns(domains: &'a Self::Domains, new: Option<&'a Self::NewKeys>, rows: usize) -> Columns;
}

#[diagnostic::do_not_recommend]
impl Arity<'_, 0, ()> for () {
    fn columns((): &(), _: Option<&()>, _: usize) {}
}

macro_rules! arity {
    ($arity:literal) => {
        seq!(I in 0..$arity {
            #[diagnostic::do_not_recommend]
            impl<'a, #(T~I: Key,)*> Arity<'a, $arity, (#(Column<'a, T~I>,)*)> for (#(T~I,)*) {
                #[inline(always)]
                fn columns(
                    domains: &'a Self::Domains,
                    new: Option<&'a Self::NewKeys>,
                    rows: usize,
                ) -> (#(Column<'a, T~I>,)*) {
                    (#(Column { domain: &domains.I, new_keys: new.map(|new| &new.I), rows },)*)
                }
            }
        });
    };
}
seq!(N in 1..=12 { #(arity!(N);)* });

#[cfg_attr(optimized, inline(always))]
pub fn open<'a, const N: usize, S: Source<Row: Arity<'a, N, C>>, C>(
    source: &'a S,
) -> (Stored<'a, S::Value>, C) {
    let (Snapshot { domains, coded }, new_keys) = (source.version().whole(), source.new_keys());
    let values = if let Some(lent) = source.lent() { lent } else { &coded.values };
    (Stored { coded, values }, S::Row::columns(domains, new_keys, coded.trie.rows))
}

#[inline(never)]
pub fn open_apart<'a, const N: usize, S: Source<Row: Arity<'a, N, C>>, C>(
    source: &'a S,
) -> (Stored<'a, S::Value>, C) {
    open(source)
}

/// The values after `in`.
pub fn domain<T: Key>(values: impl IntoIterator<Item = T>) -> Set<(T,)> {
    values.into_iter().map(|value| (value,)).collect()
}

/// An atom's relation, with the way from each column's codes to its attribute's.
pub struct Input<'a, V> {
    stored: Stored<'a, V>,
    recodings: &'a [&'a dyn Recoding],
}

impl<'a, V: Clone> Input<'a, V> {
    /// `recodings` has one for each column, or none if all columns have their attributes' codes.
    #[inline(always)]
    pub fn new(stored: Stored<'a, V>, recodings: &'a [&'a dyn Recoding]) -> Self {
        Self { stored, recodings }
    }

    /// Whether every key of its last column goes with all keys of the others, as in a dense matrix.
    #[inline(always)]
    pub fn is_complete(&self) -> bool {
        self.stored.coded.trie.complete_keys().is_some()
    }

    /// The same out of line, with a recoding for each column whether or not it is needed.
    #[inline(never)]
    pub fn apart(stored: Stored<'a, V>, recodings: &'a [&'a dyn Recoding]) -> Self {
        Self::new(stored, if recodings.iter().all(|it| it.space() == 0) { &[] } else { recodings })
    }

    /// The trie whose levels are the columns in `order`.
    #[inline(always)]
    pub fn arrange(&self, order: &[u8]) -> Arranged<'a, V> {
        self.arrange_by(order, Trie::build_distinct)
    }

    #[cfg(feature = "parallel")]
    #[inline(always)]
    pub fn arrange_in_parallel(&self, order: &[u8]) -> Arranged<'a, V> {
        self.arrange_by(order, Trie::build_in_parallel)
    }

    #[cfg_attr(optimized, inline(always))]
    fn arrange_by(&self, order: &[u8], build: Build) -> Arranged<'a, V> {
        if !self.recodings.is_empty() {
            return self.stored.recoded(order, self.recodings, build);
        }
        let (trie, values) = self.stored.reordered(order, build);
        Arranged::Cached(trie, values)
    }
}

/// An input without its annotation type, for the passes that only look at keys.
pub trait KeySource {
    fn rows(&self) -> usize;
    fn with_trie(&self, order: &[u8], visit: &mut dyn FnMut(&Trie));
}

impl<V: Clone> KeySource for Input<'_, V> {
    fn rows(&self) -> usize {
        self.stored.coded.trie.rows
    }

    fn with_trie(&self, order: &[u8], visit: &mut dyn FnMut(&Trie)) {
        visit(self.arrange(order).trie());
    }
}
