//! The tables that a worker derives for `for`, `let`, `in`, `as` and unions, from its own rows.

use super::run::Run;
use super::source::Source;
use crate::Error;
use crate::shuffle::{Annotation, Key, Merge, Payload, Row, Table, Trusted, Unit, Value};
use ajar::__private::Fault;
use ajar::{Relation, Semiring};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::marker::PhantomData;
use std::ops::{Deref, RangeBounds};

/// The rows of a query on this worker's own rows.
pub fn weighted<'t, K: Annotation, R: Row>(
    _: PhantomData<K>,
    outcome: Result<Relation<R, K>, ajar::Error>,
) -> Result<Table<'t, R, Trusted<K>>, Error> {
    Ok(Table::own(outcome?.map(Trusted), Trusted::ADD))
}

/// The keys of such a query.
pub fn present<'t, R: Row>(
    outcome: Result<Relation<R, bool>, ajar::Error>,
) -> Result<Table<'t, R, Unit>, Error> {
    Ok(Table::of_keys(outcome?.keys()))
}

/// The keys that either table has.
pub fn union<'t, R: Row>(
    left: &Table<'_, R, Unit>,
    right: &Table<'_, R, Unit>,
) -> Table<'t, R, Unit> {
    Table::of_keys(left.rows().chain(right.rows()).map(|(row, Unit)| row).collect())
}

/// The values of a range, as rows.
pub fn singles<T: Key>(range: &(impl Iterator<Item = T> + Clone)) -> impl Iterator<Item = (T,)> {
    range.clone().map(|value| (value,))
}

/// The test that stands for `in` where an atom lists the attribute's values.
#[inline]
pub fn within<T: Key>(range: &impl RangeBounds<T>, value: &T) -> bool {
    range.contains(value)
}

#[diagnostic::on_unimplemented(
    message = "a cluster cannot join the rows of a `for` on `{Self}`",
    note = "rows meet by a key that is `Ord + Hash + Serialize + DeserializeOwned`; to test all \
            pairs of rows instead, write `if !(left != right)`"
)]
pub trait Side {}

#[diagnostic::do_not_recommend]
impl<T: Key> Side for T {}

/// One side of an equality that joins.
#[inline]
pub fn side<T: Side>(key: T) -> T {
    key
}

#[diagnostic::on_unimplemented(
    message = "a cluster cannot send `{Self}` to the worker that reads it",
    note = "annotations named by `as` must be `Clone + Serialize + DeserializeOwned`",
    note = "so must the rows of a `for` that one expression reads together with another table; \
            with a `let` for each field that it reads, only those are sent"
)]
pub trait Sendable: Clone + Serialize + DeserializeOwned {}

#[diagnostic::do_not_recommend]
impl<W: Clone + Serialize + DeserializeOwned> Sendable for W {}

#[diagnostic::on_unimplemented(
    message = "`as` names an annotation, and a `Set` has none",
    label = "a `Set`"
)]
pub trait Named {
    type Inner;
    fn inner(self) -> Self::Inner;
}

#[diagnostic::do_not_recommend]
impl<W> Named for Trusted<W> {
    type Inner = W;

    fn inner(self) -> W {
        self.0
    }
}

/// The share of an atom with `as`.
pub fn values<S: Source<Row: Row, Value: Named<Inner = W>>, W: Sendable>(
    source: &S,
    merge: Merge<Payload<W>>,
) -> Table<'_, S::Row, Payload<W>> {
    Table::lent(move || source.rows().map(|(row, value)| (row, Payload(value.inner()))), merge)
}

/// Says how equal keys of an atom with `as` are merged. A `Semiring` has the method itself, and any
/// other type finds it through `Deref`.
pub struct Merging<W>(Distinct<W>);

pub struct Distinct<W>(PhantomData<W>);

impl<W> Merging<W> {
    /// For the annotations of this relation.
    pub fn of<S: Source<Value: Named<Inner = W>>>(_: &S) -> Self {
        Self(Distinct(PhantomData))
    }
}

impl<K: Semiring> Merging<K> {
    /// Adds them.
    pub fn merge(&self) -> Merge<Payload<K>> {
        Payload::ADDED
    }
}

impl<W> Distinct<W> {
    pub fn merge(&self) -> Merge<Payload<W>> {
        None
    }
}

impl<W> Deref for Merging<W> {
    type Target = Distinct<W>;

    fn deref(&self) -> &Distinct<W> {
        &self.0
    }
}

/// The rows of a `for` at some `positions`, which count from `first`.
pub fn rows_at<'t, W: Sendable>(
    positions: &Table<'_, (usize,), Unit>,
    rows: &[W],
    first: usize,
) -> Table<'t, (usize,), Payload<W>> {
    let picked = positions.rows().map(|((at,), Unit)| ((at,), Payload(rows[at - first].clone())));
    Table::own(Payload::collect(picked), None)
}

impl Run<'_> {
    /// The slices of a `for` are one list, in the order of the workers. Gives the position of this
    /// worker's first row, and the length of the list.
    pub fn positions<W>(&mut self, rows: &[W]) -> Result<(usize, usize), Error> {
        self.agree()?;
        let lengths = self.worker.poll(&rows.len())?;
        let sum = |lengths: &[usize]| {
            let sum = lengths.iter().try_fold(0, |sum: usize, &length| sum.checked_add(length));
            sum.ok_or_else(|| Fault::TooManyRows.at("the slices of a `for`"))
        };
        Ok((sum(&lengths[..self.worker.index()])?, sum(&lengths)?))
    }
}
