//! Slices seen as matrices.

use std::ops::Range;

/// A matrix whose cell `(i, j)` is `cells[i * strides[0] + j * strides[1]]`.
#[derive(Debug)]
pub struct Matrix<'a, K> {
    pub(super) cells: &'a [K],
    pub(super) rows: usize,
    pub(super) columns: usize,
    pub(super) strides: [usize; 2],
}

impl<K> Clone for Matrix<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Matrix<'_, K> {}

impl<'a, K> Matrix<'a, K> {
    /// One row after another.
    #[inline(always)]
    pub fn new(cells: &'a [K], rows: usize, columns: usize) -> Self {
        Self::strided(cells, [rows, columns], [columns, 1])
    }

    #[inline(always)]
    pub fn strided(cells: &'a [K], [rows, columns]: [usize; 2], strides: [usize; 2]) -> Self {
        Self { cells, rows, columns, strides }
    }

    #[inline(always)]
    pub fn transposed(self) -> Self {
        Self::strided(self.cells, [self.columns, self.rows], [self.strides[1], self.strides[0]])
    }

    #[inline(always)]
    pub(super) fn cell(&self, row: usize, column: usize) -> &'a K {
        &self.cells[row * self.strides[0] + column * self.strides[1]]
    }

    /// Part of a row of a matrix whose rows are contiguous.
    #[inline(always)]
    pub(super) fn row(&self, row: usize, columns: Range<usize>) -> &'a [K] {
        &self.cells[row * self.strides[0] + columns.start..][..columns.len()]
    }
}

/// A matrix to write, whose row `i` starts at `cells[i * stride]`. The operands give its size.
#[derive(Debug)]
pub struct MatrixMut<'a, K> {
    pub cells: &'a mut [K],
    pub stride: usize,
}

impl<K> MatrixMut<'_, K> {
    #[inline(always)]
    pub(super) fn row(&mut self, row: usize, columns: Range<usize>) -> &mut [K] {
        &mut self.cells[row * self.stride + columns.start..][..columns.len()]
    }
}
