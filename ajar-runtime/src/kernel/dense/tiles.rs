//! The matrix product in tiles of totals that stay in registers.
//!
//! ```text
//! for each block of `left`, which fits the second-level cache:
//!     for each panel of a few columns of `right`, which fits the first:
//!         for each 4 rows of the block:
//!             for each k: tile += left[rows][k] × panel[k]
//! ```
//!
//! A tile at an edge repeats its last row or column, which cannot add an overflow.

use super::Write;
use super::lanes::{
    NARROWEST, chunk, empty_strip, finished, multiply_add, store, store_slice, with_vectors,
};
use super::matrix::{Matrix, MatrixMut};
use super::product::Buffer;
use crate::error::Fault;
use crate::platform::{Budget, Scratch};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use std::ops::Range;

const TILE_ROWS: usize = 4;
const BLOCK_ROWS: usize = 128;
const BLOCK_DEPTH: usize = 256;

/// A `right` of up to this many bytes fits the first-level cache, and is read where it is.
const UNPACKED_BYTES: usize = 32 << 10;

/// Some rows and columns of `left`.
struct Block<'a, K> {
    left: Matrix<'a, K>,
    rows: Range<usize>,
    depth: Range<usize>,
    write: Write,
}

/// The operands have contiguous rows, and none is empty.
pub fn multiply<K: Semiring, O: Operator<K>>(
    mut out: MatrixMut<'_, K>,
    left: Matrix<'_, K>,
    right: Matrix<'_, K>,
    mut write: Write,
    budget: &Budget,
) -> Result<(), Fault> {
    // Two vectors of totals for each row of a tile.
    let wide = if size_of::<K>() == 8 { 8 } else { 16 };
    let is_small = right.rows * right.strides[0] * size_of::<K>() <= UNPACKED_BYTES;
    let mut buffer: Option<Scratch<Buffer<K>>> = None;
    for depth in ranges(left.columns, BLOCK_DEPTH) {
        for rows in ranges(left.rows, BLOCK_ROWS) {
            let block = Block { left, rows, depth: depth.clone(), write };
            for columns in ranges(right.columns, wide) {
                let lanes = if columns.len() <= NARROWEST { NARROWEST } else { wide };
                let corner = &right.cells[depth.start * right.strides[0] + columns.start..];
                let mut panel =
                    Matrix::strided(corner, [depth.len(), columns.len()], right.strides);
                if columns.len() < lanes || !is_small {
                    let buffer = buffer.get_or_insert_with(|| Scratch::take(budget));
                    panel = pack(panel, lanes, buffer)?;
                }
                let done = if lanes == NARROWEST {
                    multiply_panel::<K, O, NARROWEST>(&mut out, &block, &panel, columns)
                } else if const { size_of::<K>() == 8 } {
                    multiply_panel::<K, O, 8>(&mut out, &block, &panel, columns)
                } else {
                    multiply_panel::<K, O, 16>(&mut out, &block, &panel, columns)
                };
                done.ok_or(Fault::Overflow)?;
            }
        }
        write = Write::Combine;
    }
    Ok(())
}

#[inline(always)]
pub fn is_one_panel<K>(left: &Matrix<'_, K>, right: &Matrix<'_, K>) -> bool {
    let is_by_rows = left.strides[1] == 1 && right.strides[1] == 1;
    is_by_rows && right.columns == NARROWEST && (1..=BLOCK_DEPTH).contains(&right.rows)
}

#[inline(always)]
pub fn multiply_one_panel<K: Semiring, O: Operator<K>>(
    out: &mut MatrixMut<'_, K>,
    left: Matrix<'_, K>,
    right: &Matrix<'_, K>,
    write: Write,
) -> Result<(), Fault> {
    let block = Block { left, rows: 0..left.rows, depth: 0..left.columns, write };
    multiply_panel::<K, O, NARROWEST>(out, &block, right, 0..NARROWEST).ok_or(Fault::Overflow)
}

#[inline(always)]
fn ranges(length: usize, step: usize) -> impl Iterator<Item = Range<usize>> {
    (0..length.div_ceil(step)).map(move |turn| turn * step..length.min((turn + 1) * step))
}

/// Copies a panel into rows of `lanes` cells with no space between them.
#[inline(never)]
fn pack<'a, K: Semiring>(
    panel: Matrix<'_, K>,
    lanes: usize,
    buffer: &'a mut Buffer<K>,
) -> Result<Matrix<'a, K>, Fault> {
    let cells = buffer.cells(panel.rows * lanes)?;
    for (row, packed) in cells.chunks_exact_mut(lanes).enumerate() {
        let source = panel.row(row, 0..panel.columns);
        packed[..source.len()].clone_from_slice(source);
        packed[source.len()..].fill(source[source.len() - 1].clone());
    }
    Ok(Matrix::new(cells, panel.rows, lanes))
}

#[cfg_attr(optimized, inline(always))]
fn multiply_panel<K: Semiring, O: Operator<K>, const W: usize>(
    out: &mut MatrixMut<'_, K>,
    block: &Block<'_, K>,
    panel: &Matrix<'_, K>,
    columns: Range<usize>,
) -> Option<()> {
    with_vectors(
        #[inline(always)]
        || {
            let mut first = block.rows.start;
            while first < block.rows.end {
                let last = block.rows.end - 1;
                let row =
                    |offset: usize| block.left.row(last.min(first + offset), block.depth.clone());
                let [a, b, c, d] = tile::<K, O, W>([row(0), row(1), row(2), row(3)], *panel)?;
                if first + TILE_ROWS <= block.rows.end && columns.len() == W {
                    store::<K, O, W>(out.row(first, columns.clone()), a, block.write)?;
                    store::<K, O, W>(out.row(first + 1, columns.clone()), b, block.write)?;
                    store::<K, O, W>(out.row(first + 2, columns.clone()), c, block.write)?;
                    store::<K, O, W>(out.row(first + 3, columns.clone()), d, block.write)?;
                } else {
                    for (row, totals) in (first..block.rows.end).zip(&[a, b, c, d]) {
                        store_slice::<K, O>(out.row(row, columns.clone()), totals, block.write)?;
                    }
                }
                first += TILE_ROWS;
            }
            Some(())
        },
    )
}

#[cfg_attr(optimized, inline(always))]
fn tile<K: Semiring, O: Operator<K>, const W: usize>(
    [a, b, c, d]: [&[K]; TILE_ROWS],
    panel: Matrix<'_, K>,
) -> Option<[[K; W]; TILE_ROWS]> {
    let empty = empty_strip::<K, O, W>;
    let mut totals = [empty(), empty(), empty(), empty()];
    for inner in 0..a.len() {
        let cells = chunk::<K, W>(panel.cells, inner * panel.strides[0]);
        add_scaled::<K, O, W>(&mut totals[0], &a[inner], cells)?;
        add_scaled::<K, O, W>(&mut totals[1], &b[inner], cells)?;
        add_scaled::<K, O, W>(&mut totals[2], &c[inner], cells)?;
        add_scaled::<K, O, W>(&mut totals[3], &d[inner], cells)?;
    }
    Some(finished(totals))
}

#[cfg_attr(optimized, inline(always))]
fn add_scaled<K: Semiring, O: Operator<K>, const W: usize>(
    totals: &mut [K; W],
    scale: &K,
    cells: &[K; W],
) -> Option<()> {
    for lane in 0..W {
        totals[lane] = multiply_add::<K, O>(&totals[lane], scale, &cells[lane])?;
    }
    Some(())
}
