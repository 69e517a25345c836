//! Turns the caller's relations and terms into tables, and checks their types.

use crate::shuffle::{Annotation, Factor, Row, Table, Trusted, Unit, Value};
use ajar::{Relation, Set, Tuple};
use std::marker::PhantomData;

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be an atom on a cluster",
    label = "an atom needs a `Relation` or a `Set`, or a reference or pointer to one",
    note = "an array has every index, so it cannot be divided among workers: collect this \
            worker's cells into a `Relation`, or index the array in a `weight`"
)]
pub trait Source {
    type Row;
    type Value;

    /// Ascending.
    fn rows(&self) -> impl ExactSizeIterator<Item = (Self::Row, Self::Value)>;
}

impl<T: Tuple, K: Clone> Source for Relation<T, K> {
    type Row = T;
    type Value = Trusted<K>;

    fn rows(&self) -> impl ExactSizeIterator<Item = (T, Trusted<K>)> {
        self.iter().map(|(row, value)| (row, Trusted(value)))
    }
}

impl<T: Tuple> Source for Set<T> {
    type Row = T;
    type Value = Unit;

    fn rows(&self) -> impl ExactSizeIterator<Item = (T, Unit)> {
        self.iter().map(|row| (row, Unit))
    }
}

macro_rules! pointers {
    ($($pointer:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<S: Source> Source for $pointer {
            type Row = S::Row;
            type Value = S::Value;

            fn rows(&self) -> impl ExactSizeIterator<Item = (S::Row, S::Value)> {
                S::rows(self)
            }
        }
    )*};
}
pointers!(&S, &mut S, Box<S>, std::rc::Rc<S>, std::sync::Arc<S>);

/// The share of a positive atom.
pub fn share<S: Source<Row: Row, Value: Value>>(source: &S) -> Table<'_, S::Row, S::Value> {
    Table::lent(move || source.rows(), S::Value::ADD)
}

/// The share of an atom whose annotations do not matter.
pub fn keys<S: Source<Row: Row>>(source: &S) -> Table<'_, S::Row, Unit> {
    Table::lent(move || source.rows().map(|(row, _)| (row, Unit)), Unit::ADD)
}

/// Whether the table has annotations, which must then be the query's.
pub fn annotated<K: Annotation, R: Row, V: Factor<K>>(
    _: PhantomData<K>,
    _: &Table<'_, R, V>,
) -> bool {
    V::ANNOTATED
}

#[diagnostic::on_unimplemented(
    message = "this atom has a quantified attribute, so it must be a `Set`",
    label = "a `Relation`",
    note = "`exists` and `forall` only ask whether rows are there; `relation.keys()` gives the set"
)]
pub trait Unannotated {}

#[diagnostic::do_not_recommend]
impl Unannotated for Unit {}

/// Compiles only for a `Set`.
pub fn require_set<S: Source<Value: Unannotated>>(_: &S) {}

#[diagnostic::on_unimplemented(
    message = "this term is `{Self}`, but its column holds `{T}`",
    label = "expected `{T}` or `&{T}`"
)]
pub trait Term<T> {
    fn key(&self) -> T;
}

#[diagnostic::do_not_recommend]
impl<T: Clone> Term<T> for T {
    fn key(&self) -> T {
        self.clone()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Clone> Term<T> for &T {
    fn key(&self) -> T {
        T::clone(self)
    }
}

#[diagnostic::do_not_recommend]
impl Term<String> for &str {
    fn key(&self) -> String {
        (*self).into()
    }
}

/// The type of the column that the function picks.
pub fn column<R: Row, V: Value, T>(_: &Table<'_, R, V>, _: fn(&R) -> &T) -> PhantomData<T> {
    PhantomData
}

/// A term as a value of its column.
#[inline]
pub fn key<T, C: Term<T>>(_: PhantomData<T>, term: &C) -> T {
    term.key()
}
