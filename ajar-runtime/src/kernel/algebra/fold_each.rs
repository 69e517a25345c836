//! The total of every row of a trie's last level, alone or times a vector: a sparse matrix or tensor
//! times a vector, in any semiring. It covers all loops, since most rows are too short to pay for
//! the checks of a general one.
//!
//! A vector with gaps is filled up with zeros. A row whose total then comes to zero may have had no
//! term at all, so it is taken again without them.

use super::fold::{LONG_DENSE, fold, row_total, suits_vector_loops};
use super::vectors::{Vector, Vectors};
use crate::error::Fault;
use crate::kernel::dense::{Term, Write, dot_each};
use crate::platform::{Budget, Path, Reservation, Reusable, Scratch, prefetch, step, took};
use crate::semiring::operator::Operator;
use crate::semiring::{Annotation, Product, Semiring};
use crate::sink::{Builder, Total};
use crate::storage::{Row, Trie, WINDOW};
use std::marker::PhantomData;
use std::ops::Range;

/// A trie, one of its levels, the row of that level to start from, and the trie's annotations.
type Matrix<'a, V> = (&'a Trie, usize, Row<'a>, &'a [V]);

/// A vector is spread over an array only if the matrix has a row for every so many of its cells.
const CELLS_PER_ROW: usize = 4;

/// With a larger vector the loop waits for memory, and gains nothing from taking rows by length.
const CACHED_BYTES: usize = 1 << 19;

/// A vector's annotations by code, with zeros in its gaps.
struct Filled<K> {
    values: Vec<K>,
    present: Vec<bool>,
    reservation: Reservation,
}

impl<K: Semiring> Reusable for Filled<K> {
    fn new(reservation: Reservation) -> Self {
        Self { values: Vec::new(), present: Vec::new(), reservation }
    }

    fn reset(&mut self) {
        self.values.clear();
        self.present.clear();
    }
}

/// Writes the totals into the empty `rows`. Gives false, with nothing written, if the vector does not suit.
#[inline]
pub fn fold_each<K: Semiring, O: Operator<K>, V: Annotation<K>, W: Annotation<K>>(
    _: PhantomData<O>,
    budget: &Budget,
    matrix: Matrix<'_, V>,
    vector: Option<(Row<'_>, &[W])>,
    rows: &mut Builder<K>,
) -> Result<bool, Fault> {
    let covers = |vector: Vector<'_, W>| matrix.0.leaf_range().iter().all(|&key| vector.has(key));
    match vector.map(|(row, values)| (row, values, Vector::new(row, values))) {
        Some((row, values, own)) if !covers(own) => {
            return if const { W::UNIT && V::UNIT } && K::one().absorbs() {
                Ok(false)
            } else {
                with_gaps::<K, O, V, W>(budget, matrix, (row, values), rows)
            };
        }
        Some((.., own)) if const { !W::UNIT } => {
            let own = Vector { least: own.least, values: W::get_all(own.values) };
            totals::<K, O, V, _>(matrix, (own, ()), rows)?;
        }
        _ => totals::<K, O, V, ()>(matrix, (), rows)?,
    }
    Ok(true)
}

#[inline(never)]
fn with_gaps<K: Semiring, O: Operator<K>, V: Annotation<K>, W: Annotation<K>>(
    budget: &Budget,
    matrix @ (trie, level, top, values): Matrix<'_, V>,
    (row, factors): (Row<'_>, &[W]),
    rows: &mut Builder<K>,
) -> Result<bool, Fault> {
    let (extent, zero) = (trie.leaf_extent(), K::zero());
    let leaves = trie.first_row(level, top.first + top.len()) - trie.first_row(level, top.first);
    let is_neutral = O::identity().is_some_and(|identity| identity.is_same_annotation(&zero));
    let is_one_level = level + 2 == trie.levels.len();
    if !is_neutral || !is_one_level || extent > CELLS_PER_ROW * leaves || budget.is_capped() {
        return Ok(false);
    }
    took(Path::GapsFilled);
    let Filled { values: filled, present, reservation } = &mut *Scratch::<Filled<K>>::take(budget);
    step(extent);
    reservation.lengthen(filled, extent, K::zero())?;
    reservation.lengthen(present, extent, false)?;
    let row = row.within(0..extent as u32);
    for (&key, factor) in row.keys.iter().zip(row.annotations(factors)) {
        (filled[key as usize], present[key as usize]) =
            (Product::ONE.times_one(factor)?.value(), true);
    }
    totals::<K, O, V, _>(matrix, (Vector { least: 0, values: &filled[..] }, ()), rows)?;
    // An infinite annotation times a zero that was filled in gives NaN.
    let is_doubtful = |total: &K| {
        total.is_unordered()
            || O::combine(total, &zero).is_some_and(|it| it.is_same_annotation(&zero))
    };
    if rows.values().iter().any(is_doubtful) {
        let mut parents = top.first..;
        rows.filter_map(|_, total| {
            let parent = parents.next().unwrap_or_default();
            if !is_doubtful(total) {
                return Ok(Some(total.clone()));
            }
            let (own, mut total) = (trie.descent(level).child(parent), Total::<K, O>::empty());
            for (&key, value) in own.keys.iter().zip(own.annotations(values)) {
                if present[key as usize] {
                    total.add(
                        Product::ONE.times_one(value)?.times_row(filled, key as usize)?.value(),
                    )?;
                }
            }
            Ok(total.finish())
        })?;
    }
    Ok(true)
}

#[cfg_attr(optimized, inline(always))]
fn totals<'a, K: Semiring, O: Operator<K>, V: Annotation<K>, F: Vectors<'a, K>>(
    (trie, level, top, values): Matrix<'a, V>,
    vectors: F,
    rows: &mut Builder<K>,
) -> Result<(), Fault> {
    let (parents, cells) = rows.copy_upper_levels(trie, level, top)?;
    step(parents.len());
    if const { suits_vector_loops::<K>() && !V::UNIT && F::COUNT == 1 }
        && let Some(keys) = trie.complete_keys().filter(|keys| keys.len() >= LONG_DENSE)
        && (Row { keys, first: 0 }).is_contiguous()
    {
        let mut vector: [&[K]; 1] = [&[]];
        vectors.window(keys[0], keys.len()).list(&mut vector);
        let own = V::get_all(values)[parents.start * keys.len()..].chunks_exact(keys.len());
        let terms = own.map(|own| Term { key: 0, scale: K::one(), rows: [own, vector[0]] });
        return dot_each::<K, O, 2>(cells, terms, Write::Replace);
    }
    if let Some(keys) = trie.complete_keys() {
        let own = values[parents.start * keys.len()..].chunks_exact(keys.len());
        return cells.iter_mut().zip(own).try_for_each(|(cell, own)| {
            let total = fold::<K, O, V, F>(Row { keys, first: 0 }, own, vectors)?;
            *cell = total.finish().unwrap_or_else(K::zero);
            Ok(())
        });
    }
    let keeps_order = match F::COUNT {
        0 => V::UNIT,
        _ => trie.leaf_extent() * size_of::<K>() > CACHED_BYTES,
    };
    if const { F::COUNT == 1 }
        && !keeps_order
        && parents.len() * CELLS_PER_ROW >= trie.leaf_extent()
    {
        // A vector that is not in the cache gets there sooner in order than by the rows' random reads.
        let mut vector: [&[K]; 1] = [&[]];
        vectors.list(&mut vector);
        let cells = vector[0].len().min(trie.leaf_extent());
        (0..cells)
            .step_by(64_usize.div_ceil(size_of::<K>().max(1)))
            .for_each(|at| prefetch(vector[0], at));
    }
    let order = if keeps_order { &[] } else { trie.by_length() };
    match order {
        [] => in_order::<K, O, V, F>((trie, values), parents, vectors, cells),
        _ => by_length::<K, O, V, F>((trie, values), parents, order, vectors, cells),
    }
}

#[inline(never)]
fn in_order<'a, K: Semiring, O: Operator<K>, V: Annotation<K>, F: Vectors<'a, K>>(
    (trie, values): (&Trie, &[V]),
    parents: Range<usize>,
    vectors: F,
    cells: &mut [K],
) -> Result<(), Fault> {
    let level = trie.levels.len() - 2;
    let (starts, keys) = (&trie.levels[level].starts[parents.start..], trie.keys(level + 1));
    let (values, mut start) = (&values[..keys.len()], starts[0] as usize);
    for (cell, &end) in cells.iter_mut().zip(&starts[1..]) {
        let span = std::mem::replace(&mut start, end as usize)..end as usize;
        *cell = row_total::<K, O, V, F>(&keys[span.clone()], &values[span], vectors)?;
    }
    Ok(())
}

#[inline(never)]
fn by_length<'a, K: Semiring, O: Operator<K>, V: Annotation<K>, F: Vectors<'a, K>>(
    (trie, values): (&Trie, &[V]),
    parents: Range<usize>,
    order: &[u32],
    vectors: F,
    cells: &mut [K],
) -> Result<(), Fault> {
    let level = trie.levels.len() - 2;
    let (starts, keys) = (&trie.levels[level].starts[..], trie.keys(level + 1));
    let values = &values[..keys.len()];
    let turns =
        parents.start / WINDOW * WINDOW..order.len().min(parents.end.next_multiple_of(WINDOW));
    for (turn, &parent) in turns.clone().zip(&order[turns]) {
        // The hardware would not follow the jumps within a window, so load the next one in order.
        if let Some(&ahead) = starts.get(turn + WINDOW) {
            prefetch(keys, ahead as usize);
            prefetch(values, ahead as usize);
        }
        let parent = parent as usize;
        if let Some(cell) = cells.get_mut(parent.wrapping_sub(parents.start)) {
            let span = starts[parent] as usize..starts[parent + 1] as usize;
            *cell = row_total::<K, O, V, F>(&keys[span.clone()], &values[span], vectors)?;
        }
    }
    Ok(())
}
