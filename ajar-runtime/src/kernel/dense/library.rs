//! Large products of floats, by the `matrixmultiply` crate.

use super::Write;
use super::matrix::{Matrix, MatrixMut};

/// The signature of `sgemm` and `dgemm`: three sizes, then each matrix with its scale and strides.
#[rustfmt::skip]
type Gemm<F> = unsafe fn(
    usize, usize, usize,
    F, *const F, isize, isize,
    *const F, isize, isize,
    F, *mut F, isize, isize,
);

pub fn singles(out: MatrixMut<'_, f32>, operands: [Matrix<'_, f32>; 2], write: Write) {
    multiply(matrixmultiply::sgemm, out, operands, write);
}

pub fn doubles(out: MatrixMut<'_, f64>, operands: [Matrix<'_, f64>; 2], write: Write) {
    multiply(matrixmultiply::dgemm, out, operands, write);
}

/// The strides as the library takes them. Panics unless the matrix has cells, all below `length`.
fn checked_strides(length: usize, sizes: [usize; 2], strides: [usize; 2]) -> [isize; 2] {
    let last = |axis: usize| sizes[axis].checked_sub(1)?.checked_mul(strides[axis]);
    let last = last(0).zip(last(1)).and_then(|(row, column)| row.checked_add(column));
    assert!(last.is_some_and(|last| last < length), "a matrix is larger than its slice");
    // The stride of an axis of one cell was not checked, and is not needed.
    [0, 1].map(|axis| if sizes[axis] == 1 { 1 } else { strides[axis] as isize })
}

#[allow(unsafe_code)]
fn multiply<F: From<u8>>(
    gemm: Gemm<F>,
    out: MatrixMut<'_, F>,
    [left, right]: [Matrix<'_, F>; 2],
    write: Write,
) {
    let (rows, depth, columns) = (left.rows, left.columns, right.columns);
    assert!(out.stride >= columns, "the rows of a product overlap");
    let a = checked_strides(left.cells.len(), [rows, depth], left.strides);
    let b = checked_strides(right.cells.len(), [depth, columns], right.strides);
    let c = checked_strides(out.cells.len(), [rows, columns], [out.stride, 1]);
    let (one, kept) = (F::from(1), F::from(u8::from(write == Write::Combine)));
    let (left, right, out) = (left.cells.as_ptr(), right.cells.as_ptr(), out.cells.as_mut_ptr());
    // SAFETY: each matrix lies within its slice, as just checked. The cells of `out` are distinct,
    // and its exclusive borrow keeps them apart from the operands.
    unsafe {
        gemm(rows, depth, columns, one, left, a[0], a[1], right, b[0], b[1], kept, out, c[0], c[1]);
    }
}
