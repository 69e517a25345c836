//! Relations that a query makes for its own loops.

use super::lifted;
use crate::error::{Error, Fault, locate};
use crate::key::{Key, Tuple};
use crate::platform::{Budget, Reservation};
use crate::query::bind::{Source, domain};
use crate::relation::operators::interleave;
use crate::relation::sum::add_merging;
use crate::relation::{Relation, Set};
use crate::semiring::{Annotation, Semiring, Unit};
use crate::sink::take_recycled;
use std::marker::PhantomData;
use std::ops::Deref;

/// A relation that counts against `#[max_memory]` for as long as it lives.
pub struct Charged<S> {
    relation: S,
    _reservation: Reservation,
}

impl<S> Deref for Charged<S> {
    type Target = S;

    #[inline(always)]
    fn deref(&self) -> &S {
        &self.relation
    }
}

fn reserve(budget: &Budget, bytes: usize, place: &str) -> Result<Reservation, Error> {
    let mut reservation = budget.reservation();
    locate(reservation.take(bytes), place).map(|()| reservation)
}

#[inline]
pub fn charge<S: Source>(budget: &Budget, relation: S, place: &str) -> Result<Charged<S>, Error> {
    let row = size_of::<u32>() * <S::Row as Tuple>::ARITY + size_of::<S::Value>();
    let reservation = reserve(budget, row * relation.snapshot().coded.trie.rows, place)?;
    Ok(Charged { relation, _reservation: reservation })
}

/// The values of a range, refused before any is stored if they are too many.
pub fn list<T: Key>(
    budget: &Budget,
    range: impl Iterator<Item = T>,
    place: &str,
) -> Result<Set<(T,)>, Error> {
    let rows = u32::try_from(range.size_hint().0).map_err(|_| Fault::TooManyRows.at(place))?;
    reserve(budget, size_of::<T>().saturating_mul(rows as usize), place)?;
    Ok(domain(range))
}

#[inline]
pub fn keys_of<S: Source>(source: &S) -> Set<S::Row> {
    let keys = source.version().whole();
    Set(keys.with_values(vec![Unit; keys.coded.trie.rows]).into())
}

/// The union of two relations or sets, with the annotations of equal keys added.
pub fn unite<T: Tuple, K: Semiring>(
    semiring: PhantomData<K>,
    left: &impl Source<Row = T, Value: Annotation<K>>,
    right: &impl Source<Row = T, Value: Annotation<K>>,
) -> Result<Relation<T, K>, Error> {
    if let Some(sum) = add_merging(left.snapshot(), right.snapshot(), take_recycled) {
        return Ok(sum);
    }
    let left = left.snapshot().rows().map(|(key, value)| (key, lifted(semiring, &value)));
    let right = right.snapshot().rows().map(|(key, value)| (key, lifted(semiring, &value)));
    Relation::try_from_iter(interleave(left, right))
}
