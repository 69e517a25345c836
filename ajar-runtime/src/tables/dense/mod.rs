//! Computes a message from dense tables, one block of cells at a time.
//!
//! A block spans the message's last axes. For each key of the aggregated axes, the factors are
//! multiplied over the block and folded into its totals, so the join is never larger than a block
//! and every inner loop runs over a slice. Presence takes the same path, if a factor has gaps.
//!
//! Complete tables of some shapes go to the shared dense kernels instead: see `shapes`. Threads
//! take whole blocks, so each cell gets the same bits with any number of them.

mod fold;
mod operands;
mod shapes;
#[cfg(test)]
mod tests;

use super::table::{Bag, Table, cells};
use crate::error::Fault;
use crate::kernel::dense::fits_lanes;
use crate::platform::{Reservation, Threads, step, with_cpu};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use operands::Operands;
use shapes::Shape;
use std::sync::{Mutex, PoisonError};

/// A block takes further axes while it stays in the first-level cache, or is too short for vectors.
pub const LONGEST_BLOCK: usize = 256;
const SHORTEST_BLOCK: usize = 8;

/// A thread takes at least this many cells of a bag at a time, and a bag has at least `FEWEST_PARTS`
/// of those before it takes much longer than waking a thread.
const PART: usize = 1 << 15;
const FEWEST_PARTS: usize = 4;

pub type Kernel<K> = fn(&Bag<'_, K>, &mut Blocks<K>, &mut Table<K>) -> Result<(), Fault>;

/// How many of a bag's axes lie outside a block. The `aggregated` ones always do.
pub fn outer_axes(bag: &[usize], aggregated: usize, extents: &[usize]) -> usize {
    let (mut outer, mut length) = (bag.len(), 1);
    while outer > aggregated {
        let longer = extents[bag[outer - 1]].saturating_mul(length);
        if longer > LONGEST_BLOCK && length >= SHORTEST_BLOCK {
            break;
        }
        (outer, length) = (outer - 1, longer);
    }
    outer
}

pub struct Blocks<K> {
    operands: Operands,
    /// The kernel that the bag suits, if any.
    shape: Option<Shape>,
    /// How many axes lie outside a block, and how many cells a block has.
    outer: usize,
    length: usize,
    products: Vec<K>,
    joined: Vec<bool>,
    /// The rows or scales of a sum of rows.
    terms: Vec<K>,
    reservation: Reservation,
}

impl<K: Semiring> Blocks<K> {
    pub fn new(reservation: Reservation) -> Self {
        let (operands, shape, outer, length, products, joined, terms) = Default::default();
        Self { operands, shape, outer, length, products, joined, terms, reservation }
    }

    /// Chooses the blocks and the kernel, and starts at the first block.
    #[inline(never)]
    fn prepare<O: Operator<K>>(&mut self, bag: &Bag<'_, K>, gaps: bool) -> Result<(), Fault> {
        let outer = outer_axes(bag.axes, bag.aggregated, bag.extents);
        let length = cells(&bag.axes[outer..], bag.extents);
        self.reservation.lengthen(&mut self.products, length, K::zero())?;
        self.reservation.lengthen(&mut self.joined, length, false)?;
        self.operands.prepare(bag, (outer, length), &mut self.reservation)?;
        self.shape = if fits_lanes::<K>() && !gaps { self.shape_of::<O>(bag) } else { None };
        (self.outer, self.length) = match self.shape {
            Some(Shape::Product { rows, .. }) => (rows, cells(&bag.axes[rows..], bag.extents)),
            _ => (outer, length),
        };
        Ok(())
    }

    /// Writes whole blocks, from the current one on. `present` is empty unless a factor has gaps.
    #[inline(never)]
    fn fill<O: Operator<K>>(
        &mut self,
        bag: &Bag<'_, K>,
        values: &mut [K],
        present: &mut [bool],
    ) -> Result<(), Fault> {
        let (between, blocks) = (bag.aggregated..self.outer, values.chunks_exact_mut(self.length));
        if const { fits_lanes::<K>() }
            && let Some(shape) = self.shape
        {
            for block in blocks {
                self.fold_by_shape::<O>(bag, shape, block)?;
                self.operands.advance(bag, between.clone());
            }
            return Ok(());
        }
        let mut present = present.chunks_exact_mut(self.length);
        let folded = with_cpu(
            !std::mem::needs_drop::<K>(),
            #[cfg_attr(optimized, inline(always))]
            |_| {
                for block in blocks {
                    match present.next() {
                        Some(present) => self.fold_joined::<O>(bag, block, present)?,
                        None => self.fold_complete::<O>(bag, block)?,
                    }
                    self.operands.advance(bag, between.clone());
                }
                Some(())
            },
        );
        folded.ok_or(Fault::Overflow)
    }
}

/// Where a factor has gaps, an overflow may come from a cell that does not join.
pub fn eliminate<K: Semiring, O: Operator<K>>(
    bag: &Bag<'_, K>,
    blocks: &mut Blocks<K>,
    message: &mut Table<K>,
) -> Result<(), Fault> {
    let gaps = bag.factors.iter().any(|&table| !bag.tables[table].present.is_empty());
    message.start_dense(&bag.axes[bag.aggregated..], bag.extents, gaps)?;
    blocks.prepare::<O>(bag, gaps)?;
    let (size, work) = (message.values.len(), cells(bag.axes, bag.extents));
    step(work);
    if matches!(bag.threads, Threads::One) || work < FEWEST_PARTS * PART || size == blocks.length {
        blocks.fill::<O>(bag, &mut message.values, &mut message.present)?;
    } else {
        let part = PART.div_ceil(bag.terms()).next_multiple_of(blocks.length);
        let present =
            message.present.chunks_mut(part).chain(std::iter::repeat_with(Default::default));
        let parts = Mutex::new(message.values.chunks_mut(part).zip(present).enumerate());
        let budget = blocks.reservation.budget();
        bag.threads.on_each(size.div_ceil(part), &|| {
            let mut own = Blocks::new(budget.reservation());
            let next = || parts.lock().unwrap_or_else(PoisonError::into_inner).next();
            std::iter::from_fn(next).try_for_each(|(number, (values, present))| {
                own.prepare::<O>(bag, gaps)?;
                own.operands.skip(bag, bag.aggregated..own.outer, number * part / own.length);
                own.fill::<O>(bag, values, present)
            })
        })?;
    }
    message.rows = size - message.present.iter().filter(|&&present| !present).count();
    if message.rows == size {
        message.present.clear();
    }
    Ok(())
}
