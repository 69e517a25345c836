//! The product of two matrices that are the last two levels of tries, with their last levels complete.

use crate::error::Fault;
use crate::kernel::dense::{Matrix, MatrixMut, Write, matrix_product};
use crate::platform::{Budget, Path, step, took};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::semiring::running::sums_singles;
use crate::sink::Builder;
use crate::storage::{Row, Trie, same_keys};

/// The library adds its blocks in `f32`, which drifts in a longer sum.
const LONGEST_SINGLES: usize = 1 << 18;

/// A trie, a row of its level before the last, and its annotations.
type Operand<'a, K> = (&'a Trie, Row<'a>, &'a [K]);

/// Adds the product to `rows`, below `prefix`. Gives false, with nothing written, unless both are
/// complete and `right` has a row for each column of `left`.
#[cfg_attr(optimized, inline(always))]
pub fn multiply_matrices<K: Semiring, O: Operator<K>>(
    budget: &Budget,
    left: Operand<'_, K>,
    right: Operand<'_, K>,
    prefix: &[u32],
    rows: &mut Builder<K>,
) -> Result<bool, Fault> {
    match left.0.complete_keys().zip(right.0.complete_keys()) {
        Some(keys) => multiply::<K, O>(budget, [left, right], keys, prefix, rows),
        None => Ok(false),
    }
}

#[inline(never)]
fn multiply<K: Semiring, O: Operator<K>>(
    budget: &Budget,
    [(_, parents, left), (_, picked, right)]: [Operand<'_, K>; 2],
    (inner, columns): (&[u32], &[u32]),
    prefix: &[u32],
    rows: &mut Builder<K>,
) -> Result<bool, Fault> {
    let (depth, width) = (inner.len(), columns.len());
    let picked = picked.within(inner[0]..inner[depth - 1] + 1);
    let is_too_long = sums_singles::<K, O>() && depth > LONGEST_SINGLES;
    if parents.is_empty() || !same_keys(picked.keys, inner) || is_too_long {
        return Ok(false);
    }
    took(Path::MatrixProduct);
    step(parents.len() * depth * width);
    let left = Matrix::new(&left[parents.first * depth..], parents.len(), depth);
    let right = Matrix::new(&right[picked.first * width..], depth, width);
    let cells = rows.extend_block(prefix, parents.keys, columns)?;
    matrix_product::<K, O>(
        MatrixMut { cells, stride: width },
        left,
        right,
        Write::Replace,
        budget,
    )?;
    Ok(true)
}
