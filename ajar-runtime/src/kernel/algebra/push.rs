//! A vector times a matrix, by the rows that the vector's keys pick. It costs what those rows hold,
//! where `fold_each` costs the whole matrix.

use super::{ScaledRows, scatter_rows};
use crate::error::Fault;
use crate::kernel::dense::{Terms, Write, best_rows, picked_rows, sum_rows};
use crate::platform::{Budget, Path, Scratch, step, took};
use crate::semiring::operator::Operator;
use crate::semiring::{Annotation, Product, Semiring};
use crate::sink::{Accumulator, Best, Builder, CodeBitmap, SortingAggregator};
use crate::storage::{Row, Trie};
use std::marker::PhantomData;

type Matrix<'a, V> = (&'a Trie, &'a [V]);
type Vector<'a, W> = (Row<'a>, &'a [W]);

/// The columns and the scaled rows, if the matrix is a plain array in which each key is a row's number.
#[cfg_attr(optimized, inline(always))]
fn numbered_rows<'a, K: Semiring, V: Annotation<K>, W: Annotation<K>>(
    (trie, values): Matrix<'a, V>,
    (vector, scales): Vector<'a, W>,
) -> Option<(&'a [u32], impl Terms<'a, K, 1>)> {
    let (columns, parents) = (trie.complete_keys()?, trie.root());
    let are_numbers =
        parents.extent() == parents.len() && (1..=parents.len()).contains(&vector.extent());
    are_numbers.then(|| {
        step(vector.len() * columns.len());
        let (picks, scales) = (vector.keys.iter().copied(), vector.annotations(scales));
        (columns, picked_rows(V::get_all(values), columns.len(), picks, scales))
    })
}

#[cfg_attr(optimized, inline(always))]
pub fn push_rows<K: Semiring, O: Operator<K>, V: Annotation<K>, W: Annotation<K>>(
    _: PhantomData<O>,
    budget: &Budget,
    matrix: Matrix<'_, V>,
    vector: Vector<'_, W>,
    rows: &mut Builder<K>,
) -> Result<(), Fault> {
    took(Path::Push);
    if const { !V::UNIT }
        && let Some((columns, terms)) = numbered_rows(matrix, vector)
    {
        return sum_rows::<K, O, 1>(rows.extend_run(&[], columns)?, terms, Write::Replace);
    }
    push_any_rows::<K, O, V, W>(budget, matrix, vector, rows)
}

#[inline(never)]
fn push_any_rows<K: Semiring, O: Operator<K>, V: Annotation<K>, W: Annotation<K>>(
    budget: &Budget,
    (trie, values): Matrix<'_, V>,
    (vector, scales): Vector<'_, W>,
    rows: &mut Builder<K>,
) -> Result<(), Fault> {
    let (index, scales) = (trie.index(), vector.annotations(scales));
    if const { !V::UNIT }
        && let Some(mut terms) = ScaledRows::new(budget, &[trie], [V::get_all(values)])
    {
        for (&key, scale) in vector.keys.iter().zip(scales) {
            let row = index.child(key);
            if !row.is_empty() {
                terms.note(key, Product::ONE.times_one(scale)?, [row])?;
            }
        }
        return terms.sum_into_rows::<O>(&[], rows);
    }
    let (cells, added) =
        (&mut *Scratch::<Accumulator<K, O>>::take(budget), (index, trie.leaf_extent(), values));
    if const { V::UNIT && W::UNIT }
        && (O::SELECTS || O::absorbs(&K::one()))
        && CodeBitmap::pays(added.1, vector.len())
    {
        // Every total is one, so a bit for each key will do, and those stay in the cache.
        took(Path::PushedBits);
        let keys = cells.unite(added.1, |bitmap| {
            for (turn, &key) in vector.keys.iter().enumerate() {
                index.prefetch_row(vector.keys, turn, values);
                step(1 + index.child(key).len());
                bitmap.insert_all(index.child(key).keys);
            }
        })?;
        return rows.push_all(&[], keys, &Product::ONE);
    }
    scatter_rows(vector.keys, vector.len(), scales, &added, [], cells)?;
    cells.drain(&[], rows, V::UNIT && W::UNIT)
}

/// The same for `argmax` and `argmin`, with the vector's keys for witnesses.
#[inline]
pub fn push_best_rows<
    K: Semiring + PartialEq,
    O: Operator<K>,
    V: Annotation<K>,
    W: Annotation<K>,
>(
    _: PhantomData<O>,
    budget: &Budget,
    matrix @ (trie, values): Matrix<'_, V>,
    vector @ (keys, scales): Vector<'_, W>,
    rows: &mut Builder<K>,
) -> Result<(), Fault> {
    if const { !V::UNIT }
        && let Some((columns, terms)) = numbered_rows(matrix, vector)
    {
        took(Path::BestRows);
        let (values, witnesses) = rows.extend_witnessed_run(&[], columns)?;
        return best_rows::<K, O, 1>(values, witnesses, terms, Write::Replace);
    }
    let (index, groups) =
        (trie.index(), &mut *Scratch::<SortingAggregator<K, Best<O>>>::take(budget));
    groups.start(1);
    for (&key, scale) in keys.keys.iter().zip(keys.annotations(scales)) {
        let (row, scale) = (index.child(key), Product::ONE.times_one(scale)?);
        step(row.len() + 1);
        for (&column, value) in row.keys.iter().zip(row.annotations(values)) {
            groups.add(&[column], key, scale.clone().times_one(value)?.value())?;
        }
    }
    groups.drain(rows)
}
