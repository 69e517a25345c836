//! Runs one contraction of views by the dense kernels, with a call for each index of the axes that
//! the kernel does not cover.

use super::method::{Method, choose, merge_axes};
use super::{AXES, Point, View, count_points, for_each_point};
use crate::kernel::dense::{Matrix, MatrixMut, SINGLES_BLOCK, Term, Write};
use crate::kernel::dense::{dot_each, matrix_product, sum_rows};
use crate::platform::Budget;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::semiring::running::sums_singles;
use std::marker::PhantomData;

/// Aggregates the product of `factors` into `out`, which has `KEPT` axes. Gives false, with nothing
/// written, if no kernel suits.
#[inline(never)]
pub fn contract<K: Semiring, O: Operator<K>, const KEPT: usize, const F: usize>(
    _: PhantomData<O>,
    mut lengths: Point,
    factors: [View<&[K]>; F],
    out: View<&mut [K]>,
    write: Write,
) -> Option<bool> {
    let layouts = factors.map(|factor| factor.layout);
    merge_axes(&mut lengths, &layouts, &out.layout);
    let Some(method) = choose(&lengths, &layouts, &out.layout) else { return Some(false) };
    let (mut outer, strides) = (lengths, out.layout.strides);
    method.axes().into_iter().for_each(|axis| outer[axis] = 1);
    let passes = std::array::from_fn(|axis| if strides[axis] == 0 { outer[axis] } else { 1 });
    if const { sums_singles::<K, O>() } && count_points(&passes) > SINGLES_BLOCK {
        return Some(false);
    }
    let one = [K::one()];
    let unscaled = Cursor { cells: &one[..], at: 0, stride: 0 };
    for_each_point(&outer, &mut |point| {
        let is_first = (0..AXES).all(|axis| strides[axis] != 0 || point[axis] == 0);
        let write = if is_first { write } else { Write::Combine };
        let cells = &mut out.cells[out.layout.offset(point)..];
        let cursor = |at: usize, axis: usize| {
            let View { cells, layout } = &factors[at];
            Cursor { cells, at: layout.offset(point), stride: layout.strides[axis] }
        };
        match method {
            Method::Product { left, rows, inner, columns } if const { F == 2 && KEPT >= 2 } => {
                let matrix = |at: usize, axes: [usize; 2]| {
                    let View { cells, layout } = &factors[at];
                    let (shape, strides) =
                        (axes.map(|it| lengths[it]), axes.map(|it| layout.strides[it]));
                    Matrix::strided(&cells[layout.offset(point)..], shape, strides)
                };
                let (left, right) =
                    (matrix(left, [rows, inner]), matrix(1 - left, [inner, columns]));
                let out = MatrixMut { cells, stride: strides[rows] };
                matrix_product::<K, O>(out, left, right, write, &Budget::UNLIMITED).ok()
            }
            Method::Rows { inner, columns, scale } if const { KEPT >= 1 } => {
                let (cells, count) = (&mut cells[..lengths[columns]], lengths[inner]);
                let row =
                    |at| cursor(at + usize::from(scale.is_some_and(|scale| scale <= at)), inner);
                let scales = scale.map_or(unscaled.clone(), |at| cursor(at, inner));
                match F - usize::from(scale.is_some()) {
                    1 if const { F == 1 || F == 2 } => {
                        add_rows::<K, O, 1>(cells, &row, scales, count, write)
                    }
                    2 if const { F == 2 || F == 3 } => {
                        add_rows::<K, O, 2>(cells, &row, scales, count, write)
                    }
                    3 if const { F == 3 || F == 4 } => {
                        add_rows::<K, O, 3>(cells, &row, scales, count, write)
                    }
                    _ => None,
                }
            }
            Method::Dots { inner, columns } if const { F >= 1 } => {
                let (rows, count) =
                    (std::array::from_fn(|at| cursor(at, columns)), lengths[columns]);
                let terms = Lines { rows, scales: unscaled.clone(), width: lengths[inner], count };
                add_dots::<K, O, F>(&mut cells[..count], terms, write)
            }
            _ => None,
        }
    })?;
    Some(true)
}

#[inline(never)]
fn add_rows<'a, K: Semiring, O: Operator<K>, const N: usize>(
    out: &mut [K],
    row: &dyn Fn(usize) -> Cursor<'a, K>,
    scales: Cursor<'a, K>,
    count: usize,
    write: Write,
) -> Option<()> {
    let terms = Lines { rows: std::array::from_fn(row), scales, width: out.len(), count };
    sum_rows::<K, O, N>(out, terms, write).ok()
}

#[inline(never)]
fn add_dots<K: Semiring, O: Operator<K>, const N: usize>(
    out: &mut [K],
    terms: Lines<'_, K, N>,
    write: Write,
) -> Option<()> {
    dot_each::<K, O, N>(out, terms, write).ok()
}

/// A place in a slice that moves on by a stride.
#[derive(Clone)]
struct Cursor<'a, K> {
    cells: &'a [K],
    at: usize,
    stride: usize,
}

impl<'a, K> Cursor<'a, K> {
    #[cfg_attr(optimized, inline(always))]
    fn take(&mut self, width: usize) -> &'a [K] {
        let row = &self.cells[self.at..][..width];
        self.at = self.at.wrapping_add(self.stride);
        row
    }
}

/// `count` terms whose rows have this `width`.
#[derive(Clone)]
struct Lines<'a, K, const N: usize> {
    rows: [Cursor<'a, K>; N],
    scales: Cursor<'a, K>,
    width: usize,
    count: usize,
}

impl<'a, K: Clone, const N: usize> Iterator for Lines<'a, K, N> {
    type Item = Term<'a, K, N>;

    #[cfg_attr(optimized, inline(always))]
    fn next(&mut self) -> Option<Self::Item> {
        self.count = self.count.checked_sub(1)?;
        let mut rows: [&[K]; N] = [&[]; N];
        for (row, cursor) in rows.iter_mut().zip(&mut self.rows) {
            *row = cursor.take(self.width);
        }
        Some(Term { key: 0, scale: self.scales.take(1)[0].clone(), rows })
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.count, Some(self.count))
    }
}
