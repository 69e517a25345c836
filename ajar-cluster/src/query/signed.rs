//! Runs a query again with both extremes of each value, once a `max` or `min` has met a negative one.

use super::cell::Cell;
use super::run::Run;
use crate::shuffle::{Annotation, Candidates, Row, Table, Trusted};
use crate::{Error, ErrorKind};
use ajar::__private::derived::{Extremes, with_extremes};
use ajar::Relation;
use std::marker::PhantomData;

type Both<K> = Trusted<Extremes<K, 0>>;

impl Run<'_> {
    /// What `first` gives, or `second` after a negative value. Only a signed type compiles `second`.
    pub fn unless_negative<K: Annotation, T>(
        &mut self,
        _: PhantomData<K>,
        first: impl FnOnce(&mut Self) -> Result<T, Error>,
        second: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let outcome = first(self);
        if const { K::HAS_NEGATIVES } {
            match self.worker.together(|worker| outcome.and_then(|it| worker.poll(&()).map(|_| it)))
            {
                Err(error) if error.kind() == ErrorKind::Data(ajar::ErrorKind::Negative) => {
                    (self.rules, self.candidates) =
                        (self.rules.with_negative_values(), Candidates::default());
                    // The workers may have stopped in different rounds.
                    self.traffic.clear();
                    second(self)
                }
                outcome => outcome,
            }
        } else {
            outcome
        }
    }
}

impl Cell<'_> {
    /// An input with each annotation as both of its extremes.
    pub fn with_extremes<K: Annotation, R: Row>(
        &self,
        rows: &Relation<R, Trusted<K>>,
    ) -> Relation<R, Both<K>> {
        rows.map(|value| Trusted(with_extremes(PhantomData, || value.0)))
    }
}

/// The greatest or the least value of each row.
pub fn extreme<'t, K: Annotation, R: Row>(
    table: Table<'_, R, Both<K>>,
    is_max: bool,
) -> Table<'t, R, Trusted<K>> {
    let pick =
        |Trusted(both): Both<K>| Trusted(if is_max { both.greatest } else { both.least }.value);
    Table::own(table.into_local().map(pick), None)
}
