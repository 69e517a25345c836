//! One worker's rows of an input or a message.
//!
//! Other workers may hold rows with the same keys. A shuffle brings those together, and they are
//! merged on arrival, so partial aggregates need no round of their own.

use super::row::{Annotation, Row};
use super::trusted::Trusted;
use ajar::{Operator, Relation, Set};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::marker::PhantomData;

/// How to merge rows with equal keys, where that is not the semiring's addition.
pub type Merge<V> = Option<fn(&V, &V) -> Option<V>>;

/// Merges with the semiring's addition.
pub fn adding<V>() -> Merge<V> {
    None
}

/// Merges with the operator `O`.
pub fn merging<O: Operator<Trusted<K>>, K: Annotation>(_: PhantomData<K>) -> Merge<Trusted<K>> {
    Some(O::combine)
}

pub struct Table<R, V> {
    pub(crate) rows: Vec<(R, V)>,
    pub(crate) merge: Merge<V>,
}

/// What a row of a `Set` carries.
#[derive(Clone, Serialize, Deserialize)]
pub struct Unit;

/// What a row carries.
pub trait Value: Clone + Serialize + DeserializeOwned {
    /// The form in which a local join reads such rows.
    type Local<R: Row>;

    fn add(&self, other: &Self) -> Option<Self>;

    /// Adds the rows with equal keys.
    fn collect<R: Row>(rows: Vec<(R, Self)>) -> Result<Self::Local<R>, ajar::Error>;
}

impl Value for Unit {
    type Local<R: Row> = Set<R>;

    fn add(&self, _: &Self) -> Option<Self> {
        Some(Self)
    }

    fn collect<R: Row>(rows: Vec<(R, Self)>) -> Result<Set<R>, ajar::Error> {
        Ok(rows.into_iter().map(|(row, Self)| row).collect())
    }
}

impl<K: Annotation> Value for Trusted<K> {
    type Local<R: Row> = Relation<R, Self>;

    fn add(&self, other: &Self) -> Option<Self> {
        self.0.plus(&other.0).map(Self)
    }

    fn collect<R: Row>(rows: Vec<(R, Self)>) -> Result<Relation<R, Self>, ajar::Error> {
        // Added as `K`, so that a minimum keeps a NaN as it does on one machine.
        Ok(Relation::try_from_iter(rows.into_iter().map(|(row, value)| (row, value.0)))?.map(Self))
    }
}

/// A value that can be multiplied into annotations of type `K`.
#[diagnostic::on_unimplemented(
    message = "this relation's annotations differ from the query's, which are `{K}`",
    note = "all annotated relations of a query have one type; convert one with `map`"
)]
pub trait Factor<K>: Value {
    const ANNOTATED: bool;

    /// `None` counts as one.
    fn get(&self) -> Option<&K>;

    fn annotate<R: Row>(local: Self::Local<R>) -> Relation<R, Trusted<K>>;
}

#[diagnostic::do_not_recommend]
impl<K: Annotation> Factor<K> for Unit {
    const ANNOTATED: bool = false;

    fn get(&self) -> Option<&K> {
        None
    }

    fn annotate<R: Row>(local: Set<R>) -> Relation<R, Trusted<K>> {
        local.annotate(|_| Trusted(K::one()))
    }
}

#[diagnostic::do_not_recommend]
impl<K: Annotation> Factor<K> for Trusted<K> {
    const ANNOTATED: bool = true;

    fn get(&self) -> Option<&K> {
        Some(&self.0)
    }

    fn annotate<R: Row>(local: Relation<R, Self>) -> Relation<R, Self> {
        local
    }
}

impl<R: Row, V: Value> Table<R, V> {
    pub(crate) fn new(rows: Vec<(R, V)>) -> Self {
        Self { rows, merge: None }
    }

    /// Merges the rows with equal keys. `None` is an overflow.
    pub(crate) fn consolidate(&mut self) -> Option<()> {
        let (merge, mut fits) = (self.merge.unwrap_or(V::add), Some(()));
        self.rows.sort_by(|left, right| left.0.cmp(&right.0));
        self.rows.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                fits = fits.and(merge(&kept.1, &next.1).map(|merged| kept.1 = merged));
            }
            next.0 == kept.0
        });
        fits
    }
}

/// The rows that `pick` accepts, under their new keys. It must not make distinct keys equal.
pub fn select<R, V: Clone, S>(table: &Table<R, V>, pick: &dyn Fn(&R) -> Option<S>) -> Table<S, V> {
    let rows = table.rows.iter().filter_map(|(row, value)| Some((pick(row)?, value.clone())));
    Table { rows: rows.collect(), merge: table.merge }
}

/// The distinct keys that `pick` gives, without annotations.
pub fn project<R, V, S: Row>(
    table: &Table<R, V>,
    pick: &dyn Fn(&R) -> Option<S>,
) -> Table<S, Unit> {
    let mut keys =
        Table::new(table.rows.iter().filter_map(|(row, _)| Some((pick(row)?, Unit))).collect());
    keys.consolidate();
    keys
}
