//! Adds the rows of a binary trie into an accumulator: both inner loops of a sparse product.

use crate::error::Fault;
use crate::platform::step;
use crate::semiring::operator::Operator;
use crate::semiring::running::has_extra;
use crate::semiring::{Annotation, Product, Semiring};
use crate::sink::Accumulator;
use crate::storage::Index;
use std::ops::Range;

/// With a product for every so many cells, a pass over them all is cheaper than listing and sorting.
const CROWDED: usize = 6;

/// The rows to choose from, a bound on their keys, and their annotations.
type Added<'a, W> = (Index<'a>, usize, &'a [W]);

/// Adds the row below each of the first `count` of `parents`, times that parent's annotation. Only the
/// keys within all `bounds` are added.
#[inline(never)]
pub fn scatter_rows<
    K: Semiring,
    O: Operator<K>,
    V: Annotation<K>,
    W: Annotation<K>,
    const BOUNDS: usize,
>(
    parents: &[u32],
    count: usize,
    scales: &[V],
    added: &Added<'_, W>,
    bounds: [Range<u32>; BOUNDS],
    accumulator: &mut Accumulator<K, O>,
) -> Result<(), Fault> {
    let ((index, extent, values), counting) = (*added, V::UNIT && W::UNIT);
    let scales = &scales[..count];
    if BOUNDS == 0 && !counting && O::identity().is_some() && !has_extra::<K, O>() && count > 2 {
        let products: usize =
            parents[..count].iter().map(|&parent| index.child(parent).len()).sum();
        if products * CROWDED >= extent {
            return accumulator.add_unlisted(extent, |flags, cells| {
                add_crowded::<K, O, V, W>(parents, scales, added, flags, cells)
            });
        }
    }
    let (start, end) = bounds
        .iter()
        .fold((0, u32::MAX), |(start, end), it| (it.start.max(start), it.end.min(end)));
    let mut cells = accumulator.cells(extent, count, counting)?;
    for (turn, (&parent, scale)) in parents.iter().zip(scales).enumerate() {
        index.prefetch_row(parents, turn, values);
        let (row, scale) =
            (index.child(parent).within(start..u32::MAX), Product::ONE.times_one(scale)?);
        step(1);
        for (&key, value) in row.keys.iter().zip(row.annotations(values)) {
            if BOUNDS > 0 && key >= end {
                break;
            }
            step(1);
            cells.add(key, scale.clone().times_one(value)?.value(), counting)?;
        }
    }
    Ok(())
}

#[inline(never)]
fn add_crowded<K: Semiring, O: Operator<K>, V: Annotation<K>, W: Annotation<K>>(
    parents: &[u32],
    scales: &[V],
    &(index, _, values): &Added<'_, W>,
    flags: &mut [u8],
    cells: &mut [K],
) -> Result<(), Fault> {
    let flags = &mut flags[..cells.len()];
    for (turn, (&parent, scale)) in parents.iter().zip(scales).enumerate() {
        index.prefetch_row(parents, turn, values);
        let (row, scale) = (index.child(parent), Product::ONE.times_one(scale)?);
        step(row.len() + 1);
        for (&key, value) in row.keys.iter().zip(row.annotations(values)) {
            let cell = &mut cells[key as usize];
            flags[key as usize] = 1;
            let term = scale.clone().times_one(value)?.value();
            *cell = O::combine(cell, &term).ok_or(Fault::Overflow)?;
        }
    }
    Ok(())
}
