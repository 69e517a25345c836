//! The total of every row of a binary trie, alone or times a vector: a sparse product with a dense
//! vector, in any semiring. It covers both loops, since most rows are too short to pay for the
//! checks of a general one.

use super::fold::{Vector, dense, gathered, single_row};
use super::{Annotation, step, with_cpu};
use crate::buffer::Builder;
use crate::error::Fault;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::trie::{Row, Trie};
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
            each_row(
                trie,
                parents,
                rows,
                #[inline(always)]
                |start, end| match V::UNIT {
                    true => O::ones((end - start) as u64).ok_or(Fault::Overflow),
                    false => single_row::<K, O, V>(&values[start..end]),
                },
            )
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
            } else if vector.least == 0 {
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
                each_row(
                    trie,
                    parents,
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
