//! The total of every row of a binary trie, alone or times a vector: a sparse product with a dense
//! vector, in any semiring. It covers both loops, since most rows are too short to pay for the
//! checks of a general one.

use super::fold::{Vector, dense, gathered, single_row};
use crate::error::Fault;
use crate::platform::{prefetch, step, with_cpu};
use crate::semiring::operator::Operator;
use crate::semiring::{Annotation, Semiring};
use crate::sink::Builder;
use crate::storage::{Row, Trie, WINDOW};
use std::marker::PhantomData;

/// Appends the total of the annotations below each of `parents`, a stretch of `trie`'s first level.
#[inline(always)]
pub fn total_rows<K: Semiring, O: Operator<K>, V: Annotation<K>>(
    _: PhantomData<O>,
    (trie, parents, values): (&Trie, Row<'_>, &[V]),
    rows: &mut Builder<K>,
) -> Result<(), Fault> {
    with_cpu(
        K::VECTORIZES && !V::UNIT,
        #[inline(always)]
        move |_| {
            let total = inlined(
                #[inline(always)]
                |start, end| match V::UNIT {
                    true => O::ones((end - start) as u64).ok_or(Fault::Overflow),
                    false => single_row::<K, O, V>(&values[start..end]),
                },
            );
            match V::UNIT || trie.by_length().is_empty() {
                true => each_row(trie, parents, rows, total),
                false => each_row_by_length(trie, parents, values, rows, total),
            }
        },
    )
}

/// The same, with each annotation times that of `vector`, which must cover `trie`.
#[inline(always)]
pub fn multiply_rows<K: Semiring, O: Operator<K>, V: Annotation<K>, W: Annotation<K>>(
    _: PhantomData<O>,
    (trie, parents, values): (&Trie, Row<'_>, &[V]),
    vector: Vector<'_, W>,
    rows: &mut Builder<K>,
) -> Result<(), Fault> {
    with_cpu(
        K::VECTORIZES,
        #[inline(always)]
        move |_| {
            let keys = &trie.levels[1].keys[..];
            let values = &values[..keys.len()];
            if keys.len() == trie.root().len() * vector.values.len() {
                each_row(
                    trie,
                    parents,
                    rows,
                    #[inline(always)]
                    |start, end| dense::<K, O, V, W>(&values[start..end], vector.values),
                )
            } else if vector.least == 0 && trie.by_length().is_empty() {
                let vector = Vector { least: 0, ..vector };
                each_row(
                    trie,
                    parents,
                    rows,
                    #[inline(always)]
                    |start, end| {
                        gathered::<K, O, V, W>(&keys[start..end], &values[start..end], vector)
                    },
                )
            } else {
                each_row_by_length(
                    trie,
                    parents,
                    values,
                    rows,
                    #[inline(always)]
                    |start, end| {
                        gathered::<K, O, V, W>(&keys[start..end], &values[start..end], vector)
                    },
                )
            }
        },
    )
}

#[inline(always)]
fn each_row<K: Semiring>(
    trie: &Trie,
    parents: Row<'_>,
    rows: &mut Builder<K>,
    total: impl Fn(usize, usize) -> Result<K, Fault>,
) -> Result<(), Fault> {
    step(parents.len());
    let starts = &trie.levels[0].starts[parents.first..=parents.first + parents.len()];
    let mut start = starts[0] as usize;
    for (cell, &end) in rows.extend_vector(parents.keys)?.iter_mut().zip(&starts[1..]) {
        *cell = total(start, end as usize)?;
        start = end as usize;
    }
    Ok(())
}

#[inline(always)]
fn each_row_by_length<K: Semiring, V>(
    trie: &Trie,
    parents: Row<'_>,
    values: &[V],
    rows: &mut Builder<K>,
    total: impl Fn(usize, usize) -> Result<K, Fault>,
) -> Result<(), Fault> {
    step(parents.len());
    let keys = trie.keys(1);
    let (starts, order) = (&trie.levels[0].starts[..], trie.by_length());
    let (cells, end) = (rows.extend_vector(parents.keys)?, parents.first + parents.len());
    let turns = match order.len() {
        0 => parents.first..end,
        all => parents.first / WINDOW * WINDOW..all.min(end.next_multiple_of(WINDOW)),
    };
    for turn in turns {
        // The hardware would not follow the jumps within a window, so load the next one in order.
        if let Some(&ahead) = starts.get(turn + WINDOW) {
            prefetch(keys, ahead as usize);
            prefetch(values, ahead as usize);
        }
        let position = order.get(turn).map_or(turn, |&position| position as usize);
        if let Some(cell) = cells.get_mut(position.wrapping_sub(parents.first)) {
            *cell = total(starts[position] as usize, starts[position + 1] as usize)?;
        }
    }
    Ok(())
}

/// Only an argument can have the attribute `inline`.
#[inline(always)]
fn inlined<K, F: Fn(usize, usize) -> Result<K, Fault>>(total: F) -> F {
    total
}
