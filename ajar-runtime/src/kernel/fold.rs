//! Aggregates one row, alone or times a vector without gaps, in a loop with nothing else in it.
//!
//! Long rows of floats go through several lanes. That breaks the chain of dependent additions, and a
//! complete level becomes vector instructions. Which lane takes which value depends only on the data,
//! so results repeat.

use crate::error::Fault;
use crate::platform::{step, with_cpu};
use crate::semiring::operator::Operator;
use crate::semiring::{Annotation, Product, Semiring};
use crate::sink::Total;
use crate::storage::{Row, Trie};

/// Lanes for values that lie side by side, and for those that are fetched one by one.
const WIDE: usize = 8;
const NARROW: usize = 4;

/// A shorter row is not worth lanes, or a call.
const LONG: usize = 2 * WIDE;

/// A row's annotations by key, if its keys are consecutive; otherwise none.
pub struct Vector<'a, V> {
    pub(super) least: u32,
    pub(super) values: &'a [V],
}

impl<V> Clone for Vector<'_, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Vector<'_, V> {}

impl<'a, V> Vector<'a, V> {
    #[inline(always)]
    pub fn new(row: Row<'_>, values: &'a [V]) -> Self {
        if row.is_contiguous() {
            Self { least: row.keys[0], values: row.annotations(values) }
        } else {
            Self { least: 0, values: &[] }
        }
    }

    #[inline(always)]
    fn has(self, key: u32) -> bool {
        self.index(key) < self.values.len()
    }

    /// Whether `row` is not empty, and all its keys are here.
    #[inline(always)]
    pub fn covers(self, row: Row<'_>) -> bool {
        !row.is_empty() && self.has(row.keys[0]) && self.has(row.keys[row.len() - 1])
    }

    /// Whether all keys of a relation's last level are here.
    #[inline(always)]
    pub fn covers_leaves(self, trie: &Trie) -> bool {
        let [least, most] = trie.leaf_range();
        self.has(least) && self.has(most)
    }

    #[inline(always)]
    fn index(self, key: u32) -> usize {
        key.wrapping_sub(self.least) as usize
    }
}

#[inline(always)]
fn combine<K: Semiring, O: Operator<K>>(left: &K, right: &K) -> Result<K, Fault> {
    O::combine(left, right).ok_or(Fault::Overflow)
}

/// The total of `term` over `length` ≥ 1 indices. `group` gives `LANES` terms at once.
#[inline(always)]
fn total<K: Semiring, O: Operator<K>, G, const LANES: usize>(
    length: usize,
    term: impl Fn(usize) -> Result<K, Fault>,
    mut groups: impl Iterator<Item = G>,
    lane_of: impl Fn(&G, usize) -> Result<K, Fault>,
) -> Result<K, Fault> {
    step(length);
    let (mut total, mut next);
    if K::VECTORIZES
        && length >= LONG
        && let Some(first) = groups.next()
    {
        let mut lanes: [K; LANES] = std::array::from_fn(|_| K::zero());
        for (lane, total) in lanes.iter_mut().enumerate() {
            *total = lane_of(&first, lane)?;
        }
        for group in groups {
            for (lane, total) in lanes.iter_mut().enumerate() {
                *total = combine::<K, O>(total, &lane_of(&group, lane)?)?;
            }
        }
        for width in [4, 2, 1] {
            for lane in 0..if width < LANES { width } else { 0 } {
                lanes[lane] = combine::<K, O>(&lanes[lane], &lanes[lane + width])?;
            }
        }
        (total, next) = (lanes[0].clone(), length - length % LANES);
    } else {
        (total, next) = (term(0)?, 1);
    }
    while next < length && !O::absorbs(&total) {
        total = combine::<K, O>(&total, &term(next)?)?;
        next += 1;
    }
    Ok(total)
}

#[inline(always)]
fn pair<K: Semiring>(value: &impl Annotation<K>, factor: &impl Annotation<K>) -> Result<K, Fault> {
    Ok(Product::ONE.times_one(value)?.times_one(factor)?.value())
}

#[inline(always)]
pub(super) fn single_row<K: Semiring, O: Operator<K>, V: Annotation<K>>(
    values: &[V],
) -> Result<K, Fault> {
    total::<K, O, _, WIDE>(
        values.len(),
        #[inline(always)]
        |index| Ok(Product::ONE.times_one(&values[index])?.value()),
        values.as_chunks::<WIDE>().0.iter(),
        #[inline(always)]
        |group, lane| Ok(Product::ONE.times_one(&group[lane])?.value()),
    )
}

#[inline(always)]
pub(super) fn dense<K: Semiring, O: Operator<K>, V: Annotation<K>, W: Annotation<K>>(
    values: &[V],
    factors: &[W],
) -> Result<K, Fault> {
    let values = &values[..factors.len()];
    total::<K, O, _, WIDE>(
        factors.len(),
        #[inline(always)]
        |index| pair(&values[index], &factors[index]),
        values.as_chunks::<WIDE>().0.iter().zip(factors.as_chunks::<WIDE>().0),
        #[inline(always)]
        |(values, factors), lane| pair(&values[lane], &factors[lane]),
    )
}

#[inline(always)]
pub(super) fn gathered<K: Semiring, O: Operator<K>, V: Annotation<K>, W: Annotation<K>>(
    keys: &[u32],
    values: &[V],
    vector: Vector<'_, W>,
) -> Result<K, Fault> {
    total::<K, O, _, NARROW>(
        keys.len(),
        #[inline(always)]
        |index| pair(&values[index], &vector.values[vector.index(keys[index])]),
        values.as_chunks::<NARROW>().0.iter().zip(keys.as_chunks::<NARROW>().0),
        #[inline(always)]
        |(values, keys), lane| pair(&values[lane], &vector.values[vector.index(keys[lane])]),
    )
}

/// Whether a general loop should hand `row` to `fold_one` or `fold_two`.
#[inline(always)]
pub fn is_long(row: Row<'_>) -> bool {
    row.len() >= LONG
}

/// The total of the annotations of a row that is not empty.
#[inline(always)]
pub fn fold_one<K: Semiring, O: Operator<K>, V: Annotation<K>>(
    row: Row<'_>,
    values: &[V],
) -> Result<Total<K, O>, Fault> {
    let values = row.annotations(values);
    Ok(Total::of(with_cpu(
        K::VECTORIZES,
        #[inline(always)]
        move |_| single_row::<K, O, V>(values),
    )?))
}

/// The total of a row's annotations, each times that of a vector that covers it.
#[inline(always)]
pub fn fold_two<K: Semiring, O: Operator<K>, V: Annotation<K>, W: Annotation<K>>(
    row: Row<'_>,
    values: &[V],
    vector: Vector<'_, W>,
) -> Result<Total<K, O>, Fault> {
    let values = row.annotations(values);
    let total = with_cpu(
        K::VECTORIZES,
        #[inline(always)]
        move |_| match row.is_contiguous() {
            true => dense::<K, O, V, W>(
                values,
                &vector.values[vector.index(row.keys[0])..][..row.len()],
            ),
            false => gathered::<K, O, V, W>(row.keys, values, vector),
        },
    );
    Ok(Total::of(total?))
}
