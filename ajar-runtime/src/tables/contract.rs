//! Prepares a bag for the dense kernel.
//!
//! The kernel makes a pass over the whole bag for each factor, and a slow one where the factor has
//! only some of a block's axes. So small factors are first multiplied in groups, each into a table
//! that is still far smaller than the bag and has all of a block's axes or none.
//!
//! It is also slow where a message has few cells and each has many terms, as its blocks are then
//! short. So the bag's last axes are aggregated in a second pass, over what the first has left.

use super::dense::{Kernel, LONGEST_BLOCK, outer_axes};
use super::sweep::{Task, Workspace};
use super::table::{Bag, MAX_AXES, Table, cells};
use crate::error::Fault;
use crate::platform::sort_few;
use crate::semiring::Semiring;

/// A group's table is at least this many times smaller than the bag, and no larger than its message.
const SAVING: usize = 8;
/// So many terms for each cell of a message are added in one pass.
const FEW_TERMS: usize = 8;
/// The axes that are left to a second pass have at most this share of the bag's cells.
const LAST_SHARE: usize = 16;

/// Some of a bag's axes, with a bit for each place.
type Places = u64;

fn places(bag: &[usize], axes: &[usize]) -> Places {
    bag.iter().rev().fold(0, |places, axis| places << 1 | Places::from(axes.contains(axis)))
}

fn select(bag: &[usize], places: Places) -> impl Iterator<Item = usize> {
    bag.iter().enumerate().filter(move |(at, _)| places >> at & 1 == 1).map(|(_, &axis)| axis)
}

fn listed(axes: impl Iterator<Item = usize>, room: &mut [usize; MAX_AXES]) -> &[usize] {
    let count = axes.zip(room.iter_mut()).map(|(axis, slot)| *slot = axis).count();
    &room[..count]
}

/// The aggregated axes that wait for a second pass, if that pays.
fn left_for_later(Task { bag, key, .. }: Task<'_>, extents: &[usize]) -> Option<Places> {
    if bag.len() - key.len() < 2 || cells(bag, extents) / cells(key, extents) <= FEW_TERMS {
        return None;
    }
    let most = LONGEST_BLOCK.min(cells(bag, extents) / LAST_SHARE);
    let start = (0..bag.len()).find(|&start| cells(&bag[start..], extents) <= most)?;
    let aggregated = places(bag, bag) & !places(bag, key);
    Some(aggregated >> start << start).filter(|&later| later != 0 && later != aggregated)
}

impl<K: Semiring> Workspace<K> {
    /// Computes a message from `factors`. Returns false after an overflow that may lie in a gap,
    /// which only a join can tell.
    pub fn contract(
        &mut self,
        task: Task<'_>,
        kernel: Kernel<K>,
        message: &mut Table<K>,
    ) -> Result<bool, Fault> {
        for &place in &self.factors {
            self.tables[place].make_dense(&self.domains.extents)?;
        }
        self.operands.clone_from(&self.factors);
        let outcome = self.passes(task, kernel, message);
        self.release_groups();
        let has_gaps = |&place: &usize| !self.tables[place].is_complete(&self.domains.extents);
        match outcome {
            Err(Fault::Overflow) if self.factors.iter().chain(&self.guards).any(has_gaps) => {
                Ok(false)
            }
            outcome => outcome.map(|()| true),
        }
    }

    fn passes(
        &mut self,
        task: Task<'_>,
        kernel: Kernel<K>,
        message: &mut Table<K>,
    ) -> Result<(), Fault> {
        let Some(later) = left_for_later(task, &self.domains.extents) else {
            return self.pass(task, kernel, message);
        };
        let room = &mut [0; MAX_AXES];
        let left = listed(select(task.bag, later | places(task.bag, task.key)), room);
        let place =
            self.lend_to(|this, table| this.pass(Task { key: left, ..task }, kernel, table))?;
        self.groups.push(place);
        self.operands.clear();
        self.operands.push(place);
        self.pass(Task { bag: left, ..task }, kernel, message)
    }

    /// Aggregates the product of `operands`.
    fn pass(
        &mut self,
        task: Task<'_>,
        kernel: Kernel<K>,
        message: &mut Table<K>,
    ) -> Result<(), Fault> {
        let (Task { bag, key, threads }, room) = (task, &mut [0; MAX_AXES]);
        let aggregated = bag.len() - key.len();
        let axes = match bag.ends_with(key) {
            true => bag,
            false => listed(select(bag, !places(bag, key)).chain(key.iter().copied()), room),
        };
        self.group(Task { bag: axes, ..task }, kernel)?;
        let Self { tables, operands: factors, domains, blocks, .. } = self;
        let extents = &domains.extents;
        kernel(&Bag { axes, aggregated, extents, tables, factors, threads }, blocks, message)
    }

    /// Replaces small `operands` by their products. The task's bag ends in its key.
    fn group(&mut self, task: Task<'_>, kernel: Kernel<K>) -> Result<(), Fault> {
        let (bag, extents) = (task.bag, &self.domains.extents);
        let (size, aggregated) = (cells(bag, extents), bag.len() - task.key.len());
        let outer = outer_axes(bag, aggregated, extents);
        if outer <= 1 || size <= LONGEST_BLOCK {
            return Ok(());
        }
        let block = places(bag, &bag[outer..]);
        let most = size / SAVING.max(cells(&bag[..aggregated.min(1)], extents));
        sort_few(&mut self.operands, |&place| {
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
                let room = &mut [0; MAX_AXES];
                let axes = listed(select(bag, union), room);
                self.operands[first] =
                    self.multiply(Task { bag: axes, ..task }, first..end, kernel)?;
                self.operands.drain(first + 1..end);
            }
            first += 1;
        }
        Ok(())
    }

    /// Lends a place to the product of some `operands`, over all axes of the task's bag.
    fn multiply(
        &mut self,
        Task { bag: axes, threads, .. }: Task<'_>,
        members: std::ops::Range<usize>,
        kernel: Kernel<K>,
    ) -> Result<usize, Fault> {
        let place = self.lend_to(|Self { tables, operands, domains, blocks, .. }, product| {
            let (extents, factors) = (&domains.extents[..], &operands[members]);
            kernel(&Bag { axes, aggregated: 0, extents, tables, factors, threads }, blocks, product)
        })?;
        self.groups.push(place);
        Ok(place)
    }
}
