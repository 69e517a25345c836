//! Aggregates one row, times any number of vectors, in a loop with nothing else in it.
//!
//! Long rows of floats go through several lanes, which breaks the chain of dependent additions. Which
//! lane takes which value depends only on the data, so results repeat.

use super::vectors::{Vector, Vectors};
use crate::error::Fault;
use crate::kernel::dense::{SINGLES_BLOCK, dot, fits_lanes};
use crate::platform::step;
use crate::semiring::operator::Operator;
use crate::semiring::running::{sums_logarithms, sums_singles};
use crate::semiring::{Annotation, Product, Semiring};
use crate::sink::Total;
use crate::storage::Row;

const LANES: usize = 4;

/// A shorter row is not worth a call, where its factors lie side by side and where they do not.
pub(super) const LONG_DENSE: usize = 8;
const LONG: usize = 16;

/// Whether to compile vector loops. A sum of `bool` does better to stop at its first true term.
pub(super) const fn suits_vector_loops<K>() -> bool {
    fits_lanes::<K>() && size_of::<K>() > 1
}

/// The total of the annotations of a row that is not empty, each times those of `vectors` that cover it.
#[cfg_attr(optimized, inline(always))]
pub fn fold<'a, K: Semiring, O: Operator<K>, V: Annotation<K>, F: Vectors<'a, K>>(
    row: Row<'_>,
    values: &'a [V],
    vectors: F,
) -> Result<Total<K, O>, Fault> {
    let values = row.annotations(values);
    if const { suits_vector_loops::<K>() && matches!(F::ANNOTATED + !V::UNIT as usize, 1..=3) }
        && row.len() >= LONG_DENSE
        && (F::COUNT == 0 || row.is_contiguous())
    {
        let all = (Vector { least: 0, values }, vectors.window(row.keys[0], row.len()));
        return dot_of::<K, O, _>(all).map(Total::of);
    }
    if row.len() < LONG {
        return one_by_one::<K, O, V, F>(row.keys, values, vectors);
    }
    long_total::<K, O, V, F>(row.keys, values, vectors).map(Total::of)
}

/// For vectors of one length, of which one, two or three have annotations.
#[cfg_attr(optimized, inline(always))]
fn dot_of<'a, K: Semiring, O: Operator<K>, F: Vectors<'a, K>>(vectors: F) -> Result<K, Fault> {
    let mut slices: [&[K]; 3] = [&[]; 3];
    vectors.list(&mut slices);
    if const { F::ANNOTATED == 1 } {
        dot::<K, O, 1>([slices[0]])
    } else if const { F::ANNOTATED == 2 } {
        dot::<K, O, 2>([slices[0], slices[1]])
    } else {
        dot::<K, O, 3>(slices)
    }
}

#[inline(always)]
fn term<'a, K: Semiring>(
    key: u32,
    value: &impl Annotation<K>,
    vectors: impl Vectors<'a, K>,
) -> Result<K, Fault> {
    Ok(vectors.times(Product::ONE.times_one(value)?, key)?.value())
}

#[cfg_attr(optimized, inline(always))]
fn one_by_one<'a, K: Semiring, O: Operator<K>, V: Annotation<K>, F: Vectors<'a, K>>(
    keys: &[u32],
    values: &[V],
    vectors: F,
) -> Result<Total<K, O>, Fault> {
    let mut total = Total::empty();
    for (&key, value) in keys.iter().zip(values) {
        step(1);
        total.add(term(key, value, vectors)?)?;
        if total.is_settled() {
            break;
        }
    }
    Ok(total)
}

/// The same as `fold`, for the `keys` of a row and their own `values`, where the keys have gaps.
#[cfg_attr(optimized, inline(always))]
pub(super) fn row_total<'a, K: Semiring, O: Operator<K>, V: Annotation<K>, F: Vectors<'a, K>>(
    keys: &[u32],
    values: &[V],
    vectors: F,
) -> Result<K, Fault> {
    if const { V::UNIT && F::ANNOTATED == 0 } {
        O::ones(keys.len() as u64).ok_or(Fault::Overflow)
    } else if const { sums_logarithms::<K, O>() } || (K::VECTORIZES && keys.len() >= LONG) {
        long_total::<K, O, V, F>(keys, values, vectors)
    } else {
        let first = term(keys[0], &values[0], vectors)?;
        add_rest::<K, O, V, F>(first, 1, keys, values, vectors)
    }
}

/// Adds the terms from `next` on to `total`.
#[cfg_attr(optimized, inline(always))]
fn add_rest<'a, K: Semiring, O: Operator<K>, V: Annotation<K>, F: Vectors<'a, K>>(
    mut total: K,
    mut next: usize,
    keys: &[u32],
    values: &[V],
    vectors: F,
) -> Result<K, Fault> {
    let values = &values[..keys.len()];
    while next < keys.len() && !O::absorbs(&total) {
        total = O::combine(&total, &term(keys[next], &values[next], vectors)?)
            .ok_or(Fault::Overflow)?;
        next += 1;
    }
    step(next);
    Ok(total)
}

/// Out of line, so that it has the registers to itself.
#[inline(never)]
fn long_total<'a, K: Semiring, O: Operator<K>, V: Annotation<K>, F: Vectors<'a, K>>(
    keys: &[u32],
    values: &[V],
    vectors: F,
) -> Result<K, Fault> {
    if const { !K::VECTORIZES || sums_logarithms::<K, O>() }
        || (const { sums_singles::<K, O>() } && keys.len() > SINGLES_BLOCK)
    {
        let total = one_by_one::<K, O, V, F>(keys, values, vectors)?;
        return Ok(total.finish().unwrap_or_else(K::zero));
    }
    if const { suits_vector_loops::<K>() && F::COUNT == 0 && !V::UNIT } {
        return dot::<K, O, 1>([V::get_all(values)]);
    }
    let combine = |left: &K, right: &K| O::combine(left, right).ok_or(Fault::Overflow);
    let mut lanes: [K; LANES] = std::array::from_fn(|_| K::zero());
    for (lane, total) in lanes.iter_mut().enumerate() {
        *total = term(keys[lane], &values[lane], vectors)?;
    }
    let groups = keys[LANES..].as_chunks::<LANES>().0.iter();
    for (keys, values) in groups.zip(values[LANES..].as_chunks::<LANES>().0) {
        for (lane, total) in lanes.iter_mut().enumerate() {
            *total = combine(total, &term(keys[lane], &values[lane], vectors)?)?;
        }
    }
    let total = combine(&combine(&lanes[0], &lanes[2])?, &combine(&lanes[1], &lanes[3])?)?;
    add_rest::<K, O, V, F>(total, keys.len() - keys.len() % LANES, keys, values, vectors)
}
