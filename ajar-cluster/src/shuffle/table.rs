//! One worker's rows of an input or a message, by ascending key.
//!
//! Other workers may hold rows with the same keys. A shuffle brings those together, and they are
//! merged on arrival, so partial aggregates need no round of their own.

use super::{Merge, Payload, Row, Unit, Value};
use ajar::{Relation, Set};
use std::rc::Rc;

pub type Rows<'a, R, V> = Box<dyn Iterator<Item = (R, V)> + 'a>;

enum Store<'a, R: Row, V: Value> {
    /// The caller's relation, which is read where it is.
    Lent(Box<dyn Fn() -> Rows<'a, R, V> + 'a>),
    Own(V::Local<R>),
}

/// Keys of type `R`, each with a `V`.
pub struct Table<'a, R: Row, V: Value> {
    store: Store<'a, R, V>,
    pub(crate) len: usize,
    pub(crate) merge: Merge<V>,
    /// The bytes that count against `#[max_memory]` for as long as it lives.
    pub(crate) charge: Option<Rc<u64>>,
}

impl<'a, R: Row, V: Value> Table<'a, R, V> {
    pub(crate) fn lent<I>(rows: impl Fn() -> I + 'a, merge: Merge<V>) -> Self
    where
        I: ExactSizeIterator<Item = (R, V)> + 'a,
    {
        let len = rows().len();
        Self {
            store: Store::Lent(Box::new(move || Box::new(rows().fuse()))),
            len,
            merge,
            charge: None,
        }
    }

    pub(crate) fn own(local: V::Local<R>, merge: Merge<V>) -> Self {
        let len = V::rows(&local).len();
        Self { store: Store::Own(local), len, merge, charge: None }
    }

    pub(crate) fn rows(&self) -> Rows<'_, R, V> {
        match &self.store {
            Store::Lent(rows) => rows(),
            Store::Own(local) => Box::new(V::rows(local).fuse()),
        }
    }

    pub(crate) fn into_local(self) -> V::Local<R> {
        match self.store {
            Store::Lent(rows) => V::collect(rows()),
            Store::Own(local) => local,
        }
    }

    /// Its keys, for a query on this worker alone.
    pub fn keys(&self) -> Set<R> {
        match &self.store {
            Store::Lent(rows) => rows().map(|(row, _)| row).collect(),
            Store::Own(local) => V::keys(local),
        }
    }
}

impl<R: Row> Table<'_, R, Unit> {
    /// A table of these keys.
    pub fn of_keys(keys: Set<R>) -> Self {
        Self::own(keys, Unit::ADD)
    }
}

impl<'a, R: Row, W: Clone> Table<'a, R, Payload<W>>
where
    Payload<W>: Value,
{
    pub(crate) fn of_values(relation: &'a Relation<R, W>, merge: Merge<Payload<W>>) -> Self {
        Self::lent(move || relation.iter().map(|(row, value)| (row, Payload(value))), merge)
    }
}

/// The rows that `pick` accepts, under their new keys. It must not make distinct keys equal.
pub fn select<'a, R: Row, V: Value, S: Row>(
    table: &Table<'_, R, V>,
    pick: &dyn Fn(&R) -> Option<S>,
) -> Table<'a, S, V> {
    let rows = table.rows().filter_map(|(row, value)| Some((pick(&row)?, value)));
    Table::own(V::collect(rows), table.merge)
}

/// The distinct keys that `pick` gives, without annotations.
pub fn project<'a, R: Row, V: Value, S: Row>(
    table: &Table<'_, R, V>,
    pick: &dyn Fn(&R) -> Option<S>,
) -> Table<'a, S, Unit> {
    Table::of_keys(table.rows().filter_map(|(row, _)| pick(&row)).collect())
}
