//! Hands a bag of complete tables to the shared dense kernels, where its shape is one of theirs.
//! They keep their totals in registers, which pays once the attribute has a few values.

use super::Blocks;
use super::operands::Layout;
use crate::error::Fault;
use crate::kernel::dense::{
    Matrix, MatrixMut, Write, matrix_product, picked_rows, sum_rows, sums_logarithms,
};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::tables::table::{Bag, cells};

/// The fewest values of the attribute, and the fewest rows or columns, that are worth a call.
const FEWEST: usize = 8;

/// How many rows of logarithms are multiplied out at a time. Each batch takes a logarithm.
const LOGARITHMS_BATCH: usize = 128;

#[derive(Clone, Copy)]
pub enum Shape {
    /// There are two factors, and the bag ends in some axes of only the `left` one and then some of
    /// only the other. `rows` and `columns` are where these two runs of axes start.
    Product { left: usize, rows: usize, columns: usize },
    /// Only this factor varies over a block, and it has all the block's axes.
    ScaledRows(usize),
    /// Factors of any layout, which are multiplied out first.
    Logarithms,
}

impl<K: Semiring> Blocks<K> {
    pub(super) fn shape_of<O: Operator<K>>(&self, bag: &Bag<'_, K>) -> Option<Shape> {
        let has_long_axis = bag.aggregated == 1 && bag.extent(0) >= FEWEST;
        let shape = has_long_axis.then(|| self.product(bag).or_else(|| self.scaled_rows()));
        shape
            .flatten()
            .or((sums_logarithms::<K, O>() && bag.terms() > 1).then_some(Shape::Logarithms))
    }

    pub(super) fn fold_by_shape<O: Operator<K>>(
        &mut self,
        bag: &Bag<'_, K>,
        shape: Shape,
        block: &mut [K],
    ) -> Result<(), Fault> {
        match shape {
            Shape::Product { left, rows, columns } => {
                self.multiply_matrices::<O>(bag, left, [rows, columns], block)
            }
            Shape::ScaledRows(row) => self.add_scaled_rows::<O>(bag, row, block),
            Shape::Logarithms if const { sums_logarithms::<K, O>() } => {
                self.add_logarithms::<O>(bag, block)
            }
            Shape::Logarithms => unreachable!("only a sum of logarithms has this shape"),
        }
    }

    fn product(&self, bag: &Bag<'_, K>) -> Option<Shape> {
        let [first, second] = &self.operands.all[..] else { return None };
        let is_swapped = first.strides[bag.axes.len() - 1] != 0;
        let (left, right) = if is_swapped { (second, first) } else { (first, second) };
        let run = |end: usize, lacking: &[usize], having: &[usize]| {
            let extends = |&at: &usize| {
                lacking[at] == 0 && having[at] != 0 && bag.spacing(having, at..end).is_some()
            };
            let start = (1..end).rev().take_while(extends).last()?;
            (cells(&bag.axes[start..end], bag.extents) >= FEWEST).then_some(start)
        };
        let columns = run(bag.axes.len(), &left.strides, &right.strides)?;
        let rows = run(columns, &right.strides, &left.strides)?;
        Some(Shape::Product { left: usize::from(is_swapped), rows, columns })
    }

    fn multiply_matrices<O: Operator<K>>(
        &self,
        bag: &Bag<'_, K>,
        left: usize,
        [rows, columns]: [usize; 2],
        block: &mut [K],
    ) -> Result<(), Fault> {
        let matrix = |operand: usize, places: std::ops::Range<usize>| {
            let operand = &self.operands.all[operand];
            let sizes = [bag.extent(0), cells(&bag.axes[places.clone()], bag.extents)];
            let spacing = bag.spacing(&operand.strides, places).expect("a run is evenly spaced");
            let cells = &bag.tables[operand.table].values[operand.base..];
            Matrix::strided(cells, sizes, [operand.strides[0], spacing])
        };
        let right = matrix(1 - left, columns..bag.axes.len());
        let left = matrix(left, rows..columns).transposed();
        let out = MatrixMut { cells: block, stride: cells(&bag.axes[columns..], bag.extents) };
        matrix_product::<K, O>(out, left, right, Write::Replace, self.reservation.budget())
    }

    fn scaled_rows(&self) -> Option<Shape> {
        let operands = &self.operands.all;
        let varies = |&at: &usize| !matches!(operands[at].layout, Layout::Constant);
        let mut varying = (0..operands.len()).filter(varies);
        let row = varying.next().filter(|_| varying.next().is_none())?;
        matches!(operands[row].layout, Layout::Contiguous).then_some(Shape::ScaledRows(row))
    }

    fn add_scaled_rows<O: Operator<K>>(
        &mut self,
        bag: &Bag<'_, K>,
        row: usize,
        block: &mut [K],
    ) -> Result<(), Fault> {
        self.terms.clear();
        self.reservation.lengthen(&mut self.terms, bag.extent(0), K::one())?;
        for (_, operand) in self.operands.all.iter().enumerate().filter(|&(at, _)| at != row) {
            let cells = &bag.tables[operand.table].values[operand.base..];
            for (own, scale) in self.terms.iter_mut().enumerate() {
                *scale = scale.times(&cells[own * operand.strides[0]]).ok_or(Fault::Overflow)?;
            }
        }
        let row = &self.operands.all[row];
        let cells = &bag.tables[row.table].values[row.base..];
        add_rows::<K, O>(block, cells, row.strides[0] / block.len(), &self.terms, Write::Replace)
    }

    fn add_logarithms<O: Operator<K>>(
        &mut self,
        bag: &Bag<'_, K>,
        block: &mut [K],
    ) -> Result<(), Fault> {
        let (count, length) = (bag.terms(), block.len());
        for first in (0..count).step_by(LOGARITHMS_BATCH) {
            let batch = LOGARITHMS_BATCH.min(count - first);
            self.reservation.lengthen(&mut self.terms, batch * (1 + length), K::one())?;
            let (ones, rows) = self.terms[..batch * (1 + length)].split_at_mut(batch);
            ones.fill(K::one());
            for row in rows.chunks_exact_mut(length) {
                self.operands.multiply(bag, self.operands.all.len(), row).ok_or(Fault::Overflow)?;
                self.operands.advance(bag, 0..bag.aggregated);
            }
            let write = if first == 0 { Write::Replace } else { Write::Combine };
            add_rows::<K, O>(block, rows, 1, ones, write)?;
        }
        Ok(())
    }
}

/// Adds every `spacing`th row of `cells`, with a scale for each.
#[inline(never)]
fn add_rows<K: Semiring, O: Operator<K>>(
    block: &mut [K],
    cells: &[K],
    spacing: usize,
    scales: &[K],
    write: Write,
) -> Result<(), Fault> {
    let picks = (0..scales.len()).map(move |own| (own * spacing) as u32);
    sum_rows::<K, O, 1>(block, picked_rows(cells, block.len(), picks, scales), write)
}
