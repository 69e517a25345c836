//! Turns the caller's relations, terms and domains into tables, and checks their types.

use super::row::{Annotation, Key, Row};
use super::table::{Factor, Table, Unit};
use super::trusted::Trusted;
use ajar::{Relation, Set, Tuple};
use std::marker::PhantomData;

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a relation",
    label = "an atom needs a `Relation` or a `Set`, or a reference or pointer to one"
)]
pub trait Source {
    type Row;
    type Value;
    fn rows(&self) -> Vec<(Self::Row, Self::Value)>;
}

impl<T: Tuple, K: Clone> Source for Relation<T, K> {
    type Row = T;
    type Value = Trusted<K>;

    fn rows(&self) -> Vec<(T, Trusted<K>)> {
        self.iter().map(|(row, value)| (row, Trusted(value))).collect()
    }
}

impl<T: Tuple> Source for Set<T> {
    type Row = T;
    type Value = Unit;

    fn rows(&self) -> Vec<(T, Unit)> {
        self.iter().map(|row| (row, Unit)).collect()
    }
}

macro_rules! pointers {
    ($($pointer:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<S: Source> Source for $pointer {
            type Row = S::Row;
            type Value = S::Value;

            fn rows(&self) -> Vec<(S::Row, S::Value)> {
                S::rows(self)
            }
        }
    )*};
}
pointers!(&S, &mut S, Box<S>, std::rc::Rc<S>, std::sync::Arc<S>);

/// The share of a positive atom.
pub fn share<S: Source<Row: Row>>(source: &S) -> Table<S::Row, S::Value> {
    Table { rows: source.rows(), merge: None }
}

/// The share of a negated atom, whose annotations do not matter.
pub fn keys<S: Source<Row: Row>>(source: &S) -> Table<S::Row, Unit> {
    Table::new(source.rows().into_iter().map(|(row, _)| (row, Unit)).collect())
}

/// Whether the table has annotations, which must then be the query's.
pub fn annotated<K: Annotation, R, V: Factor<K>>(_: PhantomData<K>, _: &Table<R, V>) -> bool {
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

/// The distinct values after `in`, ascending.
pub fn domain<T: Key>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut values: Vec<T> = values.into_iter().collect();
    values.sort();
    values.dedup();
    values
}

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

/// A term as a value of the column that the function picks.
pub fn constant<R, V, T, C: Term<T>>(_: &Table<R, V>, _: fn(&R) -> &T, term: &C) -> T {
    term.key()
}
