//! Runs a query again over `Extremes`, once its plain run has met a negative value.

use crate::error::{Error, ErrorKind, locate};
use crate::key::Key;
use crate::platform::Budget;
use crate::query::bind::{Column, Source, finish};
use crate::relation::Relation;
use crate::semiring::{Attained, Extremes, Semiring};
use crate::sink::Builder;
use std::any::Any;
use std::marker::PhantomData;

/// `outcome`, or what `retry` gives after a negative value. Only a signed type compiles `retry`.
#[cfg_attr(optimized, inline(always))]
pub fn unless_negative<K: Semiring, R>(
    _: PhantomData<K>,
    outcome: Result<R, Error>,
    retry: impl FnOnce() -> Result<R, Error>,
) -> Result<R, Error> {
    if const { K::HAS_NEGATIVES } {
        match outcome {
            Err(error) if error.kind() == ErrorKind::Negative => seldom(retry),
            other => other,
        }
    } else {
        outcome
    }
}

#[cold]
#[inline(never)]
fn seldom<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[inline(always)]
pub fn extremes<const N: usize, K>(_: PhantomData<K>) -> PhantomData<Extremes<K, N>> {
    PhantomData
}

#[inline]
pub fn with_extremes<K: Semiring, const N: usize>(
    _: PhantomData<Extremes<K, N>>,
    weight: impl FnOnce() -> K,
) -> Extremes<K, N> {
    Extremes::of(weight())
}

/// The plain run has checked that `source` is a set or has annotations of type `K`. A bound that
/// said so would report each mistake twice.
pub fn with_extremes_of<K: Semiring, const N: usize, S: Source<Value: Any>>(
    _: PhantomData<Extremes<K, N>>,
    source: &S,
) -> Relation<S::Row, Extremes<K, N>> {
    let lifted = |value: &dyn Any| value.downcast_ref().map_or_else(K::one, K::clone);
    Relation(source.snapshot().map(|value| Extremes::of(lifted(value))).into())
}

/// Each key of a column, annotated with one and with its own code as witness number `witness`.
pub fn marks<T: Key, K: Semiring, const N: usize>(
    _: PhantomData<Extremes<K, N>>,
    budget: &Budget,
    column: Column<'_, T>,
    witness: usize,
) -> Result<Relation<(T,), Extremes<K, N>>, Error> {
    let mut rows = Builder::owned(budget);
    rows.start(1);
    let filled = (0..column.extent()).try_for_each(|code| {
        let codes = std::array::from_fn(|at| if at == witness { code } else { 0 });
        rows.push(&[code], Extremes::only(Attained { value: K::one(), codes }))
    });
    locate(filled.and_then(|()| rows.seal_result()), "the witnesses")?;
    Ok(finish((column,), &mut rows))
}
