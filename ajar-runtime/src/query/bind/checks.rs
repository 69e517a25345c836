//! Refuses the data on which a plan would give a wrong answer.

use crate::error::{Error, ErrorKind, Fault};
use crate::relation::snapshot::Stored;
use crate::semiring::{Annotation, Semiring, Unit};
use std::marker::PhantomData;

/// Flaws are counted in the halves of one word.
const NEGATIVE: u64 = u32::MAX as u64;
const UNORDERED: u64 = !NEGATIVE;

#[inline(always)]
fn flaws<K: Semiring>(value: &K) -> u64 {
    u64::from(value.is_negative()) | u64::from(value.is_unordered()) << 32
}

#[inline]
pub(crate) fn count_flaws<K: Semiring>(values: &[K]) -> u64 {
    values.iter().map(flaws).sum()
}

#[cfg_attr(optimized, inline(always))]
pub(crate) fn judge(flaws: u64, distributes: bool) -> Result<(), Fault> {
    if flaws & UNORDERED != 0 {
        Err(Fault::NotANumber)
    } else if distributes && flaws & NEGATIVE != 0 {
        Err(Fault::Negative)
    } else {
        Ok(())
    }
}

/// Whether the query looks at annotations before it uses them.
#[inline(always)]
pub fn inspects<K: Semiring>(_: PhantomData<K>, compares: bool, sums: bool) -> bool {
    compares || (sums && K::SUM_COMPARES)
}

/// Checks a relation's annotations. `compares`: the query has a `max` or `min`. `distributes`: one
/// of those moves across a product. `sums`: it has a `sum`, which some semirings also compare for.
#[cfg_attr(optimized, inline(always))]
pub fn inspect<K: Semiring, V: Annotation<K>>(
    semiring: PhantomData<K>,
    stored: Stored<'_, V>,
    [compares, distributes, sums]: [bool; 3],
    place: &str,
) -> Result<(), Error> {
    if V::UNIT || !inspects(semiring, compares, sums) {
        return Ok(());
    }
    let count = |values: &[V]| count_flaws(V::get_all(values));
    judge(stored.flaws(count), distributes).map_err(|fault| fault.at(place))
}

/// Checks a computed weight as `inspect` checks stored ones.
#[cfg_attr(optimized, inline(always))]
pub fn admit<K: Semiring>(
    semiring: PhantomData<K>,
    weight: impl FnOnce() -> K,
    [compares, distributes, sums]: [bool; 3],
) -> Result<K, Fault> {
    let weight = weight();
    if inspects(semiring, compares, sums) {
        judge(flaws(&weight), distributes)?;
    }
    Ok(weight)
}

/// 1 for a `Relation` and 0 for a `Set`.
#[inline(always)]
pub fn annotated<V>(_: Stored<'_, V>) -> usize {
    usize::from(size_of::<V>() > 0)
}

/// The number of values that a `prod` or `forall` ranges over.
#[inline]
pub fn domain_size(domain: Stored<'_, Unit>, step: &str) -> Result<usize, Error> {
    match domain.coded.trie.rows {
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
