//! Opens the relation of an atom, and gets its trie in the order that a plan asks for.

use super::Column;
use crate::key::{Key, Tuple};
use crate::relation::arrangement::{Arrangement, Build, Recoding};
use crate::relation::snapshot::{Coded, Snapshot};
use crate::relation::{Relation, Set};
use crate::semiring::Unit;
use crate::storage::Trie;
use seq_macro::seq;
use std::ops::Deref;
use std::sync::Arc;

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a relation",
    label = "an atom needs a `Relation` or a `Set`, or a reference or pointer to one",
    note = "collect the rows first: `let edges: Set<(u32, u32)> = pairs.iter().copied().collect();`"
)]
pub trait Source {
    type Row: Tuple;
    type Value: Clone;
    fn snapshot(&self) -> &Snapshot<Self::Row, Self::Value>;
}

#[diagnostic::do_not_recommend]
impl<T: Tuple, K: Clone> Source for Relation<T, K> {
    type Row = T;
    type Value = K;

    #[inline(always)]
    fn snapshot(&self) -> &Snapshot<T, K> {
        self.0.snapshot()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Tuple> Source for Set<T> {
    type Row = T;
    type Value = Unit;

    #[inline(always)]
    fn snapshot(&self) -> &Snapshot<T, Unit> {
        self.0.snapshot()
    }
}

#[diagnostic::do_not_recommend]
impl<P: Deref<Target: Source>> Source for P {
    type Row = <P::Target as Source>::Row;
    type Value = <P::Target as Source>::Value;

    #[inline(always)]
    fn snapshot(&self) -> &Snapshot<Self::Row, Self::Value> {
        (**self).snapshot()
    }
}

#[diagnostic::on_unimplemented(
    message = "this atom has {N} term(s), but the rows of its relation are `{Self}`",
    label = "give one term for each column"
)]
pub trait Arity<'a, const N: usize, Columns>: Tuple {
    fn columns(domains: &'a Self::Domains, rows: usize) -> Columns;
}

#[diagnostic::do_not_recommend]
impl Arity<'_, 0, ()> for () {
    fn columns((): &(), _: usize) {}
}

macro_rules! arity {
    ($arity:literal) => {
        seq!(I in 0..$arity {
            #[diagnostic::do_not_recommend]
            impl<'a, #(T~I: Key,)*> Arity<'a, $arity, (#(Column<'a, T~I>,)*)> for (#(T~I,)*) {
                #[inline(always)]
                fn columns(domains: &'a Self::Domains, rows: usize) -> (#(Column<'a, T~I>,)*) {
                    (#(Column { domain: &domains.I, rows },)*)
                }
            }
        });
    };
}
seq!(N in 1..=12 { #(arity!(N);)* });

#[inline(always)]
pub fn open<'a, const N: usize, S: Source<Row: Arity<'a, N, C>>, C>(
    source: &'a S,
) -> (&'a Coded<S::Value>, C) {
    let Snapshot { domains, coded } = source.snapshot();
    (coded, S::Row::columns(domains, coded.trie.rows))
}

/// The values after `in`.
pub fn domain<T: Key>(values: impl IntoIterator<Item = T>) -> Set<(T,)> {
    values.into_iter().map(|value| (value,)).collect()
}

/// An atom's relation, with the way from each column's codes to its attribute's.
pub struct Input<'a, V> {
    coded: &'a Coded<V>,
    recodings: &'a [&'a dyn Recoding],
    native: bool,
}

pub enum Arranged<'a, V> {
    Cached(&'a Trie, &'a [V]),
    Recoded(Arc<Arrangement<V>>),
}

impl<V> Arranged<'_, V> {
    #[inline(always)]
    pub fn trie(&self) -> &Trie {
        match self {
            Self::Cached(trie, _) => trie,
            Self::Recoded(arrangement) => &arrangement.trie,
        }
    }

    #[inline(always)]
    pub fn values(&self) -> &[V] {
        match self {
            Self::Cached(_, values) => values,
            Self::Recoded(arrangement) => &arrangement.values,
        }
    }
}

impl<'a, V: Clone> Input<'a, V> {
    #[inline(always)]
    pub fn new<const N: usize>(coded: &'a Coded<V>, recodings: &'a [&'a dyn Recoding; N]) -> Self {
        let mut native = true;
        for recoding in recodings {
            native &= recoding.space() == 0;
        }
        Self { coded, recodings, native }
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

    #[inline(always)]
    fn arrange_by(&self, order: &[u8], build: Build) -> Arranged<'a, V> {
        if self.native && order.is_sorted() {
            Arranged::Cached(&self.coded.trie, &self.coded.values)
        } else {
            Self::rearrange(
                self.coded,
                order,
                if self.native { &[] } else { self.recodings },
                build,
            )
        }
    }

    #[inline(never)]
    fn rearrange(
        coded: &'a Coded<V>,
        order: &[u8],
        recodings: &[&dyn Recoding],
        build: Build,
    ) -> Arranged<'a, V> {
        let Coded { trie, values, .. } = coded;
        if recodings.is_empty() {
            let arrangement = coded.arrangements().reordered(trie, values, order, build);
            Arranged::Cached(&arrangement.trie, &arrangement.values)
        } else {
            Arranged::Recoded(coded.arrangements().recoded(trie, values, order, recodings, build))
        }
    }
}

/// An input without its annotation type, for the passes that only look at keys.
pub trait KeySource {
    fn rows(&self) -> usize;
    fn with_trie(&self, order: &[u8], visit: &mut dyn FnMut(&Trie));
}

impl<V: Clone> KeySource for Input<'_, V> {
    fn rows(&self) -> usize {
        self.coded.trie.rows
    }

    fn with_trie(&self, order: &[u8], visit: &mut dyn FnMut(&Trie)) {
        visit(self.arrange(order).trie());
    }
}
