//! The matrix product, and the choice among its methods.

use super::bounds::{is_checked, magnitude, sum_fits};
use super::lanes::{SINGLES_BLOCK, fits_lanes, has_vectors, sums_logarithms, with_vectors};
use super::matrix::{Matrix, MatrixMut};
use super::sum_rows::sum_plainly;
use super::terms::Term;
use super::{Write, empty_sum, library, logarithms, tiles};
use crate::error::Fault;
use crate::platform::{Budget, Reservation, Reusable, Scratch};
use crate::semiring::operator::Operator;
use crate::semiring::{Arithmetic, Semiring};
use castaway::cast;

/// Up to this many multiplications, the tiles finish a product of floats sooner than the library.
const FEW_PRODUCTS: usize = 1 << 17;

/// The plain loop takes this many rows of `right` at a time, so that they stay in the cache.
const PLAIN_DEPTH: usize = 64;

/// `out[i][j] = Σₖ left[i][k] × right[k][j]`. Copies of the operands count against `budget`.
#[cfg_attr(optimized, inline(always))]
pub fn matrix_product<K: Semiring, O: Operator<K>>(
    mut out: MatrixMut<'_, K>,
    left: Matrix<'_, K>,
    right: Matrix<'_, K>,
    write: Write,
    budget: &Budget,
) -> Result<(), Fault> {
    assert_eq!(left.columns, right.rows, "the sizes of a product's operands differ");
    // Choosing a method would take longer than a product of one narrow panel does.
    if const { fits_lanes::<K>() && !is_checked::<K>() && !sums_logarithms::<K, O>() }
        && tiles::is_one_panel(&left, &right)
        && has_vectors::<K, O>()
    {
        return tiles::multiply_one_panel::<K, O>(&mut out, left, &right, write);
    }
    multiply::<K, O>(out, left, right, write, budget)
}

#[inline(never)]
fn multiply<K: Semiring, O: Operator<K>>(
    mut out: MatrixMut<'_, K>,
    left: Matrix<'_, K>,
    right: Matrix<'_, K>,
    write: Write,
    budget: &Budget,
) -> Result<(), Fault> {
    if left.rows == 0 || left.columns == 0 || right.columns == 0 {
        if write == Write::Replace && right.columns > 0 {
            (0..left.rows).for_each(|row| out.row(row, 0..right.columns).fill(empty_sum::<K, O>()));
        }
        return Ok(());
    }
    if const { sums_logarithms::<K, O>() } {
        return logarithms::matrix_product(
            retype_mut(out),
            retype(left),
            retype(right),
            write,
            budget,
        );
    }
    if const { O::IS_SUM && matches!(K::LANE_ARITHMETIC, Arithmetic::Single | Arithmetic::Double) }
    {
        let products = left.rows.saturating_mul(left.columns).saturating_mul(right.columns);
        if products > FEW_PRODUCTS || left.columns > SINGLES_BLOCK {
            match K::LANE_ARITHMETIC {
                Arithmetic::Single => {
                    library::singles(retype_mut(out), [retype(left), retype(right)], write)
                }
                _ => library::doubles(retype_mut(out), [retype(left), retype(right)], write),
            }
            return Ok(());
        }
    }
    let (mut left_copy, mut right_copy) = (None, None);
    let left = by_rows(left, &mut left_copy, budget)?;
    let right = by_rows(right, &mut right_copy, budget)?;
    if const { fits_lanes::<K>() } && has_vectors::<K, O>() && cannot_overflow::<K, O>(left, right)
    {
        return tiles::multiply::<K, O>(out, left, right, write, budget);
    }
    multiply_plainly::<K, O>(out, left, right, write).ok_or(Fault::Overflow)
}

fn retype<K: 'static, L: 'static>(matrix: Matrix<'_, K>) -> Matrix<'_, L> {
    let cells = cast!(matrix.cells, &[L]).ok().expect("`LANE_ARITHMETIC` names the type");
    Matrix::strided(cells, [matrix.rows, matrix.columns], matrix.strides)
}

fn retype_mut<K: 'static, L: 'static>(matrix: MatrixMut<'_, K>) -> MatrixMut<'_, L> {
    let cells = cast!(matrix.cells, &mut [L]).ok().expect("`LANE_ARITHMETIC` names the type");
    MatrixMut { cells, stride: matrix.stride }
}

/// Room for a copy of an operand, or of a part of one.
pub struct Buffer<K> {
    cells: Vec<K>,
    reservation: Reservation,
}

impl<K: Semiring> Reusable for Buffer<K> {
    fn new(reservation: Reservation) -> Self {
        Self { cells: Vec::new(), reservation }
    }

    fn reset(&mut self) {}
}

impl<K: Semiring> Buffer<K> {
    /// `length` cells that hold anything.
    pub fn cells(&mut self, length: usize) -> Result<&mut [K], Fault> {
        self.reservation.lengthen(&mut self.cells, length, K::zero())?;
        Ok(&mut self.cells[..length])
    }
}

/// The same matrix with contiguous rows, copied if need be.
#[cfg_attr(optimized, inline(always))]
fn by_rows<'a, K: Semiring>(
    matrix: Matrix<'a, K>,
    copy: &'a mut Option<Scratch<Buffer<K>>>,
    budget: &Budget,
) -> Result<Matrix<'a, K>, Fault> {
    if matrix.strides[1] == 1 || matrix.columns == 1 {
        return Ok(matrix);
    }
    copy_by_rows(matrix, copy.insert(Scratch::take(budget)))
}

#[inline(never)]
fn copy_by_rows<'a, K: Semiring>(
    matrix: Matrix<'_, K>,
    copy: &'a mut Buffer<K>,
) -> Result<Matrix<'a, K>, Fault> {
    // A few columns at a time, so that each cache line of a transposed matrix is read once.
    const COLUMNS: usize = 8;
    let Matrix { rows, columns, .. } = matrix;
    let cells = copy.cells(rows.saturating_mul(columns))?;
    for first in (0..columns).step_by(COLUMNS) {
        for row in 0..rows {
            for column in first..columns.min(first + COLUMNS) {
                cells[row * columns + column].clone_from(matrix.cell(row, column));
            }
        }
    }
    Ok(Matrix::new(cells, rows, columns))
}

/// Whether a sum of the greatest products that the operands allow still fits.
#[cfg_attr(optimized, inline(always))]
fn cannot_overflow<K: Semiring, O: Operator<K>>(left: Matrix<'_, K>, right: Matrix<'_, K>) -> bool {
    if const { is_checked::<K>() } {
        let bits = [magnitude_of(left), magnitude_of(right)];
        return sum_fits::<K, O>(bits.chunks(1), left.columns);
    }
    true
}

fn magnitude_of<K: Semiring>(matrix: Matrix<'_, K>) -> K {
    with_vectors(
        #[inline(always)]
        || {
            let mut bits = K::one();
            for row in 0..matrix.rows {
                bits = magnitude(bits, matrix.row(row, 0..matrix.columns));
            }
            bits
        },
    )
}

pub(super) fn multiply_plainly<K: Semiring, O: Operator<K>>(
    mut out: MatrixMut<'_, K>,
    left: Matrix<'_, K>,
    right: Matrix<'_, K>,
    mut write: Write,
) -> Option<()> {
    for first in (0..left.columns).step_by(PLAIN_DEPTH) {
        for row in 0..left.rows {
            let terms = (first..left.columns.min(first + PLAIN_DEPTH)).map(|inner| Term {
                key: 0,
                scale: left.cell(row, inner).clone(),
                rows: [right.row(inner, 0..right.columns)],
            });
            sum_plainly::<K, O, 1>(out.row(row, 0..right.columns), 0, &terms, write)?;
        }
        write = Write::Combine;
    }
    Some(())
}
