//! Prepares a bag for the dense kernel.
//!
//! The kernel makes a pass over the whole bag for each factor, and a slow one where the factor has
//! only some of a block's axes. So small factors are first multiplied in groups, each into a table
//! that is still far smaller than the bag and has all of a block's axes or none.

use super::dense::{Kernel, outer_axes};
use super::sweep::Workspace;
use super::table::{Bag, MAX_AXES, Table, cells};
use crate::error::Fault;
use crate::semiring::Semiring;

/// A group's table is at least this many times smaller than the bag, and no larger than its message.
const SAVING: usize = 8;
/// The root's axis has one value, so to aggregate it only multiplies.
const NO_AXIS: usize = 0;

/// Some of a bag's axes, with a bit for each place.
type Places = u64;

fn places(bag: &[usize], axes: &[usize]) -> Places {
    bag.iter().rev().fold(0, |places, axis| places << 1 | Places::from(axes.contains(axis)))
}

fn select(bag: &[usize], places: Places) -> impl Iterator<Item = usize> {
    bag.iter().enumerate().filter(move |(at, _)| places >> at & 1 == 1).map(|(_, &axis)| axis)
}

impl<K: Semiring> Workspace<K> {
    /// Computes a message from `factors`. Returns false after an overflow that may lie in a gap,
    /// which only a join can tell.
    pub fn contract(
        &mut self,
        bag: &[usize],
        kernel: Kernel<K>,
        message: &mut Table<K>,
    ) -> Result<bool, Fault> {
        for &place in &self.factors {
            self.tables[place].make_dense(&self.domains.extents)?;
        }
        self.operands.clone_from(&self.factors);
        let outcome = self.group(bag, kernel).and_then(|()| {
            let Self { tables, operands, domains, blocks, .. } = self;
            let bag = Bag { axes: bag, extents: &domains.extents, tables, factors: operands };
            kernel(&bag, blocks, message)
        });
        while let Some(place) = self.groups.pop() {
            self.release(place);
        }
        let has_gaps = |&place: &usize| !self.tables[place].present.is_empty();
        match outcome {
            Err(Fault::Overflow) if self.factors.iter().any(has_gaps) => Ok(false),
            outcome => outcome.map(|()| true),
        }
    }

    /// Replaces small `operands` by their products.
    fn group(&mut self, bag: &[usize], kernel: Kernel<K>) -> Result<(), Fault> {
        let outer = outer_axes(bag, &self.domains.extents);
        if outer == 1 {
            return Ok(());
        }
        let block = places(bag, &bag[outer..]);
        let most = cells(bag, &self.domains.extents) / SAVING.max(self.domains.extents[bag[0]]);
        self.operands.sort_unstable_by_key(|&place| {
            let table = &self.tables[place];
            (places(bag, &table.axes) & block != 0, table.values.len(), place)
        });
        let mut first = 0;
        while first < self.operands.len() {
            let (mut union, mut end) = (0, first);
            for next in first..self.operands.len() {
                let own = places(bag, &self.tables[self.operands[next]].axes);
                let wider = union | own | if own & block == 0 { 0 } else { block };
                let extents = select(bag, wider).map(|axis| self.domains.extents[axis]);
                if extents.fold(1, usize::saturating_mul) <= most {
                    self.operands[end..=next].rotate_right(1);
                    (union, end) = (wider, end + 1);
                }
            }
            if end > first + 1 || union & !places(bag, &self.tables[self.operands[first]].axes) != 0
            {
                self.operands[first] = self.multiply(select(bag, union), first..end, kernel)?;
                self.operands.drain(first + 1..end);
            }
            first += 1;
        }
        Ok(())
    }

    /// Lends a place to the product of some `operands`, over fewer axes than their bag has.
    fn multiply(
        &mut self,
        over: impl Iterator<Item = usize>,
        members: std::ops::Range<usize>,
        kernel: Kernel<K>,
    ) -> Result<usize, Fault> {
        let (mut axes, mut count) = ([NO_AXIS; MAX_AXES], 1);
        for axis in over {
            axes[count] = axis;
            count += 1;
        }
        let place = self.lend();
        self.groups.push(place);
        let mut product = self.take(place);
        let Self { tables, operands, domains, blocks, .. } = self;
        let (extents, factors) = (&domains.extents[..], &operands[members]);
        let outcome =
            kernel(&Bag { axes: &axes[..count], extents, tables, factors }, blocks, &mut product);
        self.tables[place] = product;
        outcome.map(|()| place)
    }
}
