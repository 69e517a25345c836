//! Adds the rows of a binary trie into an accumulator: both inner loops of a sparse product.

use super::{Annotation, Product, step};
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
    for (&parent, scale) in parents.iter().zip(scales) {
        let (row, scale) = (index.child(parent), Product::ONE.times_one(scale)?);
        step(row.len() + 1);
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
