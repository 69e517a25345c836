//! Adds the rows of a binary trie into an accumulator: both inner loops of a sparse product.

use super::{Annotation, Product, is_long, step, with_cpu};
use crate::buffer::Accumulator;
use crate::error::Fault;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::trie::Index;

/// Adds the row below each of `parents`, times that parent's annotation. `extent` bounds their keys.
#[inline(never)]
pub fn scatter_rows<K: Semiring, O: Operator<K>, V: Annotation<K>, W: Annotation<K>>(
    parents: &[u32],
    scales: &[V],
    (index, extent, values): &(Index<'_>, usize, &[W]),
    accumulator: &mut Accumulator<K, O>,
) -> Result<(), Fault> {
    let (index, counting) = (*index, V::UNIT && W::UNIT);
    let mut cells = accumulator.cells(*extent, parents.len(), counting)?;
    // Cells that are all touched, so that a row within them needs no bookkeeping.
    let mut touched = 0..0;
    for (&parent, scale) in parents.iter().zip(scales) {
        let (row, scale) = (index.child(parent), Product::ONE.times_one(scale)?);
        step(row.len() + 1);
        if K::VECTORIZES && is_long(row) && row.is_contiguous() {
            let codes = row.keys[0] as usize..row.extent();
            let values = &values[row.first..row.first + row.len()];
            if !counting
                && O::identity().is_some()
                && touched.start <= codes.start
                && codes.end <= touched.end
            {
                add_dense::<K, O, W>(cells.touched_values(codes), scale, values)?;
                continue;
            }
            touched = codes;
        }
        if W::UNIT {
            for &key in row.keys {
                cells.add(key, scale.clone().value(), counting)?;
            }
        } else {
            for (&key, value) in row.keys.iter().zip(&values[row.first..row.first + row.len()]) {
                cells.add(key, scale.clone().times_one(value)?.value(), counting)?;
            }
        }
    }
    Ok(())
}

#[inline(always)]
fn add_dense<K: Semiring, O: Operator<K>, W: Annotation<K>>(
    cells: &mut [K],
    scale: Product<K>,
    values: &[W],
) -> Result<(), Fault> {
    with_cpu(
        true,
        #[inline(always)]
        move |_| {
            for (cell, value) in cells.iter_mut().zip(values) {
                *cell = O::combine(cell, &scale.clone().times_one(value)?.value())
                    .ok_or(Fault::Overflow)?;
            }
            Ok(())
        },
    )
}

/// Raises a cell above `floor` for each key below `parents`, and gives the sum of the squared heights.
#[inline(never)]
pub(crate) fn count_squares(
    parents: &[u32],
    index: &Index<'_>,
    hits: &mut [u32],
    floor: u32,
) -> u64 {
    let (index, mut heights, mut keys) = (*index, 0, 0);
    for &parent in parents {
        let row = index.child(parent).keys;
        step(row.len() + 1);
        keys += row.len() as u64;
        for &key in row {
            let before = hits[key as usize].max(floor);
            hits[key as usize] = before + 1;
            heights += u64::from(before);
        }
    }
    // A step from k to k + 1 adds 2k + 1 to the square.
    2 * (heights - keys * u64::from(floor)) + keys
}
