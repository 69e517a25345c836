//! Hands a bag of complete tables to the shared dense kernels, where its shape is one of theirs.
//! They keep their totals in registers, which pays once the attribute has a few values.

use super::{Blocks, Layout};
use crate::error::Fault;
use crate::kernel::dense::{
    Matrix, MatrixMut, Write, matrix_product, picked_rows, sum_rows, sums_logarithms,
};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::tables::table::{Bag, MAX_AXES, cells};

/// The fewest values of the attribute, and the fewest rows or columns, that are worth a call.
const FEWEST: usize = 8;

/// How many rows of logarithms are multiplied out at a time. Each batch takes a logarithm.
const LOGARITHMS_BATCH: usize = 128;

impl<K: Semiring> Blocks<K> {
    /// Writes the whole `message`, or nothing if no kernel suits. A block spans the axes from `outer` on.
    pub(super) fn fold_by_shape<O: Operator<K>>(
        &mut self,
        bag: &Bag<'_, K>,
        outer: usize,
        message: &mut Vec<K>,
    ) -> Result<(), Fault> {
        let count = bag.extents[bag.axes[0]];
        let product = if count >= FEWEST { self.product_axes(bag) } else { None };
        let scaled = if count >= FEWEST { self.only_row() } else { None };
        if product.is_none() && scaled.is_none() && !(sums_logarithms::<K, O>() && count > 1) {
            return Ok(());
        }
        let outer = product.map_or(outer, |(_, [rows, _])| rows);
        let (length, mut codes) = (cells(&bag.axes[outer..], bag.extents), [0; MAX_AXES]);
        message.resize(cells(&bag.axes[1..], bag.extents), K::zero());
        for block in message.chunks_exact_mut(length) {
            if let Some((left, axes)) = product {
                self.multiply_matrices::<O>(bag, left, axes, block)?;
            } else if let Some(row) = scaled {
                self.add_scaled_rows::<O>(bag, row, block)?;
            } else if const { sums_logarithms::<K, O>() } {
                self.add_logarithms::<O>(bag, block)?;
            }
            self.advance(bag, &mut codes[..outer]);
        }
        Ok(())
    }

    /// If there are two factors, and the bag ends in some axes of only one and then some of only the
    /// other: which factor is the first of these, and where both runs of axes start.
    fn product_axes(&self, bag: &Bag<'_, K>) -> Option<(usize, [usize; 2])> {
        let [first, second] = &self.operands[..] else { return None };
        let is_swapped = first.strides[bag.axes.len() - 1] != 0;
        let (left, right) = if is_swapped { (second, first) } else { (first, second) };
        let run = |end: usize, lacking: &[usize], having: &[usize]| {
            let start =
                (1..end).rev().take_while(|&at| lacking[at] == 0 && having[at] != 0).last()?;
            (cells(&bag.axes[start..end], bag.extents) >= FEWEST).then_some(start)
        };
        let columns = run(bag.axes.len(), &left.strides, &right.strides)?;
        Some((usize::from(is_swapped), [run(columns, &right.strides, &left.strides)?, columns]))
    }

    fn multiply_matrices<O: Operator<K>>(
        &self,
        bag: &Bag<'_, K>,
        left: usize,
        [rows, columns]: [usize; 2],
        block: &mut [K],
    ) -> Result<(), Fault> {
        let matrix = |operand: usize, axes: &[usize]| {
            let operand = &self.operands[operand];
            let sizes = [bag.extents[bag.axes[0]], cells(axes, bag.extents)];
            let cells = &bag.tables[operand.table].values[operand.base..];
            Matrix::strided(cells, sizes, [operand.strides[0], 1])
        };
        let right = matrix(1 - left, &bag.axes[columns..]);
        let left = matrix(left, &bag.axes[rows..columns]).transposed();
        let out = MatrixMut { cells: block, stride: cells(&bag.axes[columns..], bag.extents) };
        matrix_product::<K, O>(out, left, right, Write::Replace, self.reservation.budget())
    }

    /// The one factor that varies over a block, if it has all the block's axes.
    fn only_row(&self) -> Option<usize> {
        let varies = |&at: &usize| !matches!(self.operands[at].layout, Layout::Constant);
        let mut varying = (0..self.operands.len()).filter(varies);
        let row = varying.next().filter(|_| varying.next().is_none())?;
        matches!(self.operands[row].layout, Layout::Contiguous).then_some(row)
    }

    fn add_scaled_rows<O: Operator<K>>(
        &mut self,
        bag: &Bag<'_, K>,
        row: usize,
        block: &mut [K],
    ) -> Result<(), Fault> {
        self.terms.clear();
        self.reservation.lengthen(&mut self.terms, bag.extents[bag.axes[0]], K::one())?;
        for (_, operand) in self.operands.iter().enumerate().filter(|&(at, _)| at != row) {
            let cells = &bag.tables[operand.table].values[operand.base..];
            for (own, scale) in self.terms.iter_mut().enumerate() {
                *scale = scale.times(&cells[own * operand.strides[0]]).ok_or(Fault::Overflow)?;
            }
        }
        let row = &self.operands[row];
        let cells = &bag.tables[row.table].values[row.base..];
        add_rows::<K, O>(block, cells, row.strides[0] / block.len(), &self.terms, Write::Replace)
    }

    /// For factors of any layout, which are multiplied out first.
    fn add_logarithms<O: Operator<K>>(
        &mut self,
        bag: &Bag<'_, K>,
        block: &mut [K],
    ) -> Result<(), Fault> {
        let (count, length) = (bag.extents[bag.axes[0]], block.len());
        for first in (0..count).step_by(LOGARITHMS_BATCH) {
            let batch = LOGARITHMS_BATCH.min(count - first);
            self.terms.clear();
            self.reservation.reserve(&mut self.terms, batch * (1 + length))?;
            self.terms.resize(batch, K::one());
            for own in first..first + batch {
                self.multiply(bag, own, length).ok_or(Fault::Overflow)?;
                self.terms.extend_from_slice(&self.products[..length]);
            }
            let (ones, rows) = self.terms.split_at(batch);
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

#[cfg(test)]
mod tests {
    use super::super::eliminate;
    use super::*;
    use crate::platform::Budget;
    use crate::tables::table::Table;
    use crate::{LogProb, Min, MinPlus, Sum};

    /// Axis 4 is aggregated, and axis 0 is in no bag.
    const EXTENTS: [usize; 5] = [1, 41, 9, 3, 130];

    /// Products of matrices either way round and in batches, scaled rows, and shapes of neither kind.
    const SHAPES: &[&[&[usize]]] = &[
        &[&[4, 2], &[4, 1]],
        &[&[4, 1], &[4, 3, 2]],
        &[&[4, 3, 2], &[4, 3, 1]],
        &[&[4, 2], &[4, 3, 1]],
        &[&[4], &[4, 3, 2, 1], &[4, 3]],
        &[&[4, 2]],
        &[&[4], &[4]],
        &[&[4, 3], &[4, 2], &[4, 3, 2]],
    ];

    fn check<K: Semiring + std::fmt::Debug, O: Operator<K>>(
        value: fn(u32) -> K,
        agree: fn(&K, &K) -> bool,
    ) {
        let reservation = || Budget::UNLIMITED.reservation();
        for shape in SHAPES {
            let table = |(axes, seed): (&&[usize], u32)| {
                let values =
                    (0..cells(axes, &EXTENTS) as u32).map(|cell| value((cell * seed + 5) % 23));
                Table { axes: axes.to_vec(), values: values.collect(), ..Table::new(reservation()) }
            };
            let tables = Vec::from_iter(shape.iter().zip(7..).map(table));
            let axes = Vec::from_iter((1..=4).rev().filter(|axis| shape.concat().contains(axis)));
            let factors = Vec::from_iter(0..tables.len());
            let bag = Bag { axes: &axes, extents: &EXTENTS, tables: &tables, factors: &factors };
            let mut message = Table::new(reservation());
            eliminate::<K, O>(&bag, &mut Blocks::new(reservation()), &mut message).unwrap();
            assert_eq!(message.values.len(), cells(&axes[1..], &EXTENTS));
            for (mut cell, got) in message.values.iter().enumerate() {
                let mut codes = [0; 5];
                for &axis in axes[1..].iter().rev() {
                    (codes[axis], cell) = (cell % EXTENTS[axis], cell / EXTENTS[axis]);
                }
                let product = |own| {
                    codes[4] = own;
                    tables.iter().fold(K::one(), |product, table| {
                        let cell = table
                            .axes
                            .iter()
                            .fold(0, |cell, &axis| cell * EXTENTS[axis] + codes[axis]);
                        product.times(&table.values[cell]).unwrap()
                    })
                };
                let expected = (0..EXTENTS[4])
                    .map(product)
                    .reduce(|a, b| O::combine(&a, &b).unwrap())
                    .unwrap();
                assert!(agree(got, &expected), "{got:?} for {expected:?} in {shape:?}");
            }
        }
    }

    #[test]
    fn every_shape_agrees_with_the_definition() {
        check::<u64, Sum>(u64::from, u64::eq);
        check::<MinPlus<f32>, Min>(|n| MinPlus(n as f32), MinPlus::eq);
        check::<LogProb, Sum>(|n| LogProb(f64::from(n) / -3.0), |a, b| (a.0 - b.0).abs() < 1e-12);
    }
}
