//! Writes one row, times a scalar and any number of vectors, into a trie.

use super::vectors::Vectors;
use crate::error::Fault;
use crate::platform::step;
use crate::semiring::{Annotation, Product, Semiring};
use crate::sink::Builder;
use crate::storage::Row;

/// Whether a general loop should hand `row` to `multiply_row`.
#[inline(always)]
pub fn is_long(row: Row<'_>) -> bool {
    row.len() >= 8
}

/// Adds the keys of `row`, which `vectors` cover, below `prefix`.
#[inline(never)]
pub fn multiply_row<'a, K: Semiring, V: Annotation<K>, F: Vectors<'a, K>>(
    (row, values): (Row<'_>, &[V]),
    vectors: F,
    scale: &Product<K>,
    prefix: &[u32],
    rows: &mut Builder<K>,
) -> Result<(), Fault> {
    step(row.len());
    let (cells, values) = (rows.extend_run(prefix, row.keys)?, row.annotations(values));
    let scale = scale.clone().value();
    let product = |value: &V| Product::ONE.times_one(&scale)?.times_one(value);
    if row.is_contiguous() {
        let vectors = vectors.window(row.keys[0], row.len());
        for (offset, (cell, value)) in cells.iter_mut().zip(values).enumerate() {
            *cell = vectors.times_at(product(value)?, offset)?.value();
        }
    } else {
        for ((cell, value), &key) in cells.iter_mut().zip(values).zip(row.keys) {
            *cell = vectors.times(product(value)?, key)?.value();
        }
    }
    Ok(())
}
