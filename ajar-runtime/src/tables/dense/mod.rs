//! Computes a message from dense tables, one block of cells at a time.
//!
//! A block spans the message's last axes. For each value of the node's attribute, the factors are
//! multiplied over the block and folded into its totals, so the join is never larger than a block
//! and every inner loop runs over a slice. Presence takes the same path, if a factor has gaps.
//!
//! Complete tables of some shapes go to the shared dense kernels instead: see `shapes`.

mod shapes;

use super::table::{Bag, MAX_AXES, Table, cells};
use crate::error::Fault;
use crate::kernel::dense::fits_lanes;
use crate::platform::{Reservation, step, with_cpu};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;

/// A block takes further axes while it stays in the first-level cache, or is too short for vectors.
const LONGEST_BLOCK: usize = 256;
const SHORTEST_BLOCK: usize = 8;

pub type Kernel<K> = fn(&Bag<'_, K>, &mut Blocks<K>, &mut Table<K>) -> Result<(), Fault>;

/// How many of a bag's axes lie outside a block. The first always does.
pub fn outer_axes(bag: &[usize], extents: &[usize]) -> usize {
    let (mut outer, mut length) = (bag.len(), 1);
    while outer > 1 {
        let longer = extents[bag[outer - 1]].saturating_mul(length);
        if longer > LONGEST_BLOCK && length >= SHORTEST_BLOCK {
            break;
        }
        (outer, length) = (outer - 1, longer);
    }
    outer
}

/// How a factor's cells lie over a block.
#[derive(Clone, Copy)]
enum Layout {
    /// It has some of the block's axes. The number is where its list in `Blocks::offsets` starts.
    Gathered(usize),
    /// It has all of them.
    Contiguous,
    /// It has none.
    Constant,
}

struct Operand {
    table: usize,
    layout: Layout,
    /// By the bag's axes, and 0 for those that it lacks.
    strides: [usize; MAX_AXES],
    /// Its first cell for this block, at the attribute's first value.
    base: usize,
}

impl Operand {
    /// Calls `apply` with each of `targets` and the cell over it, at the attribute's value `own`.
    #[cfg_attr(optimized, inline(always))]
    fn zip<T>(
        &self,
        (cells, own): (&[T], usize),
        offsets: &[usize],
        targets: &mut [T],
        apply: impl Fn(&T, &T) -> Option<T>,
    ) -> Option<()> {
        let cells = &cells[self.base + own * self.strides[0]..];
        match self.layout {
            Layout::Gathered(start) => {
                for (target, &offset) in targets.iter_mut().zip(&offsets[start..]) {
                    *target = apply(target, &cells[offset])?;
                }
            }
            Layout::Contiguous => {
                for (target, cell) in targets.iter_mut().zip(cells) {
                    *target = apply(target, cell)?;
                }
            }
            Layout::Constant => {
                let cell = &cells[0];
                for target in targets {
                    *target = apply(target, cell)?;
                }
            }
        }
        Some(())
    }
}

pub struct Blocks<K> {
    operands: Vec<Operand>,
    offsets: Vec<usize>,
    products: Vec<K>,
    joined: Vec<bool>,
    /// The rows or scales of a sum of rows.
    terms: Vec<K>,
    reservation: Reservation,
}

impl<K: Semiring> Blocks<K> {
    pub fn new(reservation: Reservation) -> Self {
        let (operands, offsets, products, joined, terms) = Default::default();
        Self { operands, offsets, products, joined, terms, reservation }
    }

    /// Lays the factors over blocks of `length` cells, which span the axes from `outer` on.
    fn prepare(&mut self, bag: &Bag<'_, K>, outer: usize, length: usize) -> Result<(), Fault> {
        self.reservation.lengthen(&mut self.products, length, K::zero())?;
        self.reservation.lengthen(&mut self.joined, length, false)?;
        self.operands.clear();
        self.offsets.clear();
        for &table in bag.factors {
            let (mut strides, mut size, mut within) = ([0; MAX_AXES], 1, 1);
            let mut own = bag.tables[table].axes.iter().rev().peekable();
            for (place, axis) in bag.axes.iter().enumerate().rev() {
                if own.next_if_eq(&axis).is_some() {
                    strides[place] = size;
                    size *= bag.extents[*axis];
                    within = if place >= outer { size } else { within };
                }
            }
            let layout = match within {
                _ if within == length => Layout::Contiguous,
                1 => Layout::Constant,
                _ => {
                    self.reservation.reserve(&mut self.offsets, length)?;
                    Layout::Gathered(self.list_offsets(bag, outer, &strides))
                }
            };
            self.operands.push(Operand { table, layout, strides, base: 0 });
        }
        Ok(())
    }

    fn list_offsets(&mut self, bag: &Bag<'_, K>, outer: usize, strides: &[usize]) -> usize {
        let start = self.offsets.len();
        self.offsets.push(0);
        for place in (outer..bag.axes.len()).rev() {
            let known = start..self.offsets.len();
            for code in 1..bag.extents[bag.axes[place]] {
                let copy = self.offsets.len();
                self.offsets.extend_from_within(known.clone());
                self.offsets[copy..].iter_mut().for_each(|offset| *offset += code * strides[place]);
            }
        }
        start
    }

    /// Moves on to the next block. `codes` are those of the axes outside it.
    #[cfg_attr(optimized, inline(always))]
    fn advance(&mut self, bag: &Bag<'_, K>, codes: &mut [usize]) {
        for place in (1..codes.len()).rev() {
            let last = bag.extents[bag.axes[place]] - 1;
            if codes[place] < last {
                codes[place] += 1;
                self.operands.iter_mut().for_each(|each| each.base += each.strides[place]);
                return;
            }
            codes[place] = 0;
            self.operands.iter_mut().for_each(|each| each.base -= last * each.strides[place]);
        }
    }

    /// Fills `products` for one value of the attribute.
    #[cfg_attr(optimized, inline(always))]
    fn multiply(&mut self, bag: &Bag<'_, K>, own: usize, length: usize) -> Option<()> {
        let products = &mut self.products[..length];
        for (turn, operand) in self.operands.iter().enumerate() {
            let cells = (&bag.tables[operand.table].values[..], own);
            match turn {
                0 => operand.zip(cells, &self.offsets, products, |_, cell| Some(cell.clone()))?,
                _ => operand.zip(cells, &self.offsets, products, K::times)?,
            }
        }
        Some(())
    }

    /// Fills `joined` likewise.
    #[cfg_attr(optimized, inline(always))]
    fn intersect(&mut self, bag: &Bag<'_, K>, own: usize, length: usize) -> Option<()> {
        let joined = &mut self.joined[..length];
        joined.fill(true);
        for operand in &self.operands {
            let present = &bag.tables[operand.table].present[..];
            if !present.is_empty() {
                operand.zip((present, own), &self.offsets, joined, bool::times)?;
            }
        }
        Some(())
    }

    /// Appends a block to `message`, or gives `None` on overflow.
    #[cfg_attr(optimized, inline(always))]
    fn fold_complete<O: Operator<K>>(
        &mut self,
        bag: &Bag<'_, K>,
        length: usize,
        message: &mut Table<K>,
    ) -> Option<()> {
        let start = message.values.len();
        for own in 0..bag.extents[bag.axes[0]] {
            self.multiply(bag, own, length)?;
            if own == 0 {
                message.values.extend_from_slice(&self.products[..length]);
                continue;
            }
            for (total, product) in message.values[start..].iter_mut().zip(&self.products) {
                *total = O::combine(total, product)?;
            }
        }
        Some(())
    }

    /// The same, where only some cells join.
    #[cfg_attr(optimized, inline(always))]
    fn fold_joined<O: Operator<K>>(
        &mut self,
        bag: &Bag<'_, K>,
        length: usize,
        message: &mut Table<K>,
    ) -> Option<()> {
        let start = message.values.len();
        message.values.resize(start + length, K::zero());
        message.present.resize(start + length, false);
        for own in 0..bag.extents[bag.axes[0]] {
            self.intersect(bag, own, length)?;
            self.multiply(bag, own, length)?;
            let totals = message.values[start..].iter_mut().zip(&mut message.present[start..]);
            for ((total, any), (product, &joins)) in
                totals.zip(self.products.iter().zip(&self.joined))
            {
                let next =
                    if *any && joins { O::combine(total, product)? } else { product.clone() };
                *total = if joins { next } else { total.clone() };
                *any |= joins;
            }
        }
        Some(())
    }
}

/// Where a factor has gaps, an overflow may come from a cell that does not join.
pub fn eliminate<K: Semiring, O: Operator<K>>(
    bag: &Bag<'_, K>,
    blocks: &mut Blocks<K>,
    message: &mut Table<K>,
) -> Result<(), Fault> {
    let gaps = bag.factors.iter().any(|&table| !bag.tables[table].present.is_empty());
    let size = cells(&bag.axes[1..], bag.extents);
    message.start(&bag.axes[1..]);
    message.reservation.reserve(&mut message.values, size)?;
    message.reservation.reserve(&mut message.present, if gaps { size } else { 0 })?;
    let outer = outer_axes(bag.axes, bag.extents);
    let length = cells(&bag.axes[outer..], bag.extents);
    blocks.prepare(bag, outer, length)?;
    step(cells(bag.axes, bag.extents));
    if const { fits_lanes::<K>() } && !gaps {
        blocks.fold_by_shape::<O>(bag, outer, &mut message.values)?;
    }
    let folded = with_cpu(
        !std::mem::needs_drop::<K>(),
        #[inline(always)]
        |_| {
            let mut codes = [0; MAX_AXES];
            while message.values.len() < size {
                if gaps {
                    blocks.fold_joined::<O>(bag, length, message)?;
                } else {
                    blocks.fold_complete::<O>(bag, length, message)?;
                }
                blocks.advance(bag, &mut codes[..outer]);
            }
            Some(())
        },
    );
    folded.ok_or(Fault::Overflow)?;
    message.is_dense = true;
    message.rows = size - message.present.iter().filter(|&&present| !present).count();
    if message.rows == size {
        message.present.clear();
    }
    Ok(())
}
