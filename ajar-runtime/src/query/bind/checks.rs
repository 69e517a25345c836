//! Refuses the data on which a plan would give a wrong answer.

use crate::error::{Error, ErrorKind, Fault};
use crate::relation::snapshot::Coded;
use crate::semiring::{Annotation, Semiring, Unit};
use std::marker::PhantomData;

const SCANNED: u8 = 1;
const NEGATIVE: u8 = 2;
const UNORDERED: u8 = 4;

#[inline(always)]
fn flaws<K: Semiring>(value: &K) -> u8 {
    (u8::from(value.is_negative()) * NEGATIVE) | (u8::from(value.is_unordered()) * UNORDERED)
}

#[inline(always)]
fn judge(flaws: u8, distributes: bool) -> Result<(), Fault> {
    if flaws & UNORDERED != 0 {
        Err(Fault::NotANumber)
    } else if distributes && flaws & NEGATIVE != 0 {
        Err(Fault::Negative)
    } else {
        Ok(())
    }
}

/// Checks a relation's annotations. `compares`: the query has a `max` or `min`. `distributes`: one
/// of those moves across a product. `sums`: it has a `sum`, which some semirings also compare for.
#[inline(always)]
pub fn inspect<K: Semiring, V: Annotation<K>>(
    _: PhantomData<K>,
    coded: &Coded<V>,
    [compares, distributes, sums]: [bool; 3],
    place: &str,
) -> Result<(), Error> {
    if V::UNIT || !(compares || (sums && K::SUM_COMPARES)) {
        return Ok(());
    }
    let scan = |values: &[V]| values.iter().fold(SCANNED, |all, v| all | v.get().map_or(0, flaws));
    judge(coded.verdict(scan), distributes).map_err(|fault| fault.at(place))
}

/// Checks a computed weight as `inspect` checks stored ones.
#[inline(always)]
pub fn admit<K: Semiring>(
    _: PhantomData<K>,
    weight: impl FnOnce() -> K,
    [compares, distributes, sums]: [bool; 3],
) -> Result<K, Fault> {
    let weight = weight();
    if compares || (sums && K::SUM_COMPARES) {
        judge(flaws(&weight), distributes)?;
    }
    Ok(weight)
}

/// 1 for a `Relation` and 0 for a `Set`.
#[inline(always)]
pub fn annotated<V>(_: &Coded<V>) -> usize {
    usize::from(size_of::<V>() > 0)
}

/// The number of values that a `prod` or `forall` ranges over.
#[inline]
pub fn domain_size(domain: &Coded<Unit>, step: &str) -> Result<usize, Error> {
    match domain.trie.rows {
        0 => Err(Error::new(
            ErrorKind::EmptyDomain,
            format_args!("the domain of `{step}` is empty; it needs at least one value"),
        )),
        size => Ok(size),
    }
}

/// Whether the counts add up to `least` or more.
#[inline(always)]
pub fn at_least(least: usize, counts: &[usize]) -> bool {
    counts.iter().sum::<usize>() >= least
}
