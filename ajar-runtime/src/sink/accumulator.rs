//! Aggregates by a key that the loops meet in no order: an array by code, and a list of the cells
//! touched. Reading and clearing cost only what was touched, as in Gustavson's sparse product.

mod cells;
#[cfg(test)]
mod tests;

pub use cells::Cells;

use super::Builder;
use super::order::CodeBitmap;
use crate::error::Fault;
use crate::platform::{Cpu, Reservation, Reusable, list_flags, step};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::semiring::running::{self, has_extra};
use std::marker::PhantomData;

/// Where every contribution is one, cells only count them: `counting` is then true in every call.
pub struct Accumulator<K, O> {
    /// For counting: at most `floor` for an untouched cell, else that plus its contributions.
    /// Raising the floor clears them all at once.
    hits: Vec<u32>,
    floor: u32,
    /// No cell is above this. One loop over distinct codes feeds them, so it rises by less than 2³².
    ceiling: u32,
    /// Otherwise: 1 for a touched cell, and 0 up to a multiple of 64.
    flags: Vec<u8>,
    /// The operator's identity, if it has one, in an untouched cell.
    values: Vec<K>,
    /// For the sums that `running` holds in two parts, the second part of a touched cell.
    extras: Vec<f64>,
    /// Longer than the cells, for the writes that a branch-free append discards.
    touched: Vec<u32>,
    length: usize,
    /// How many of `touched` are known to ascend.
    sorted: usize,
    /// Whether cells may be flagged that are not listed.
    unlisted: bool,
    /// Keys that were counted elsewhere, for a reader that only asks how many there are.
    counted: u64,
    order: CodeBitmap,
    reservation: Reservation,
    operator: PhantomData<fn() -> O>,
}

#[inline(always)]
fn blank<K: Semiring, O: Operator<K>>() -> K {
    O::identity().unwrap_or_else(K::zero)
}

impl<K: Semiring, O: Operator<K>> Reusable for Accumulator<K, O> {
    fn new(reservation: Reservation) -> Self {
        let (hits, flags, values, extras, touched, order) = Default::default();
        Self {
            hits,
            floor: 0,
            ceiling: 0,
            flags,
            values,
            extras,
            touched,
            length: 0,
            sorted: 0,
            unlisted: false,
            counted: 0,
            order,
            reservation,
            operator: PhantomData,
        }
    }

    fn reset(&mut self) {
        if self.unlisted {
            self.list_flagged(self.values.len());
        }
        // Cells that only ever counted have no values to clear.
        for &code in &self.touched[..if self.values.is_empty() { 0 } else { self.length }] {
            if let Some(value) = self.values.get_mut(code as usize) {
                (*value, self.flags[code as usize]) = (blank::<K, O>(), 0);
            }
        }
        self.clear(true);
    }
}

impl<K: Semiring, O: Operator<K>> Accumulator<K, O> {
    #[cfg_attr(optimized, inline(always))]
    pub fn clear(&mut self, counting: bool) {
        if !counting {
            let (values, flags) = (&mut self.values[..], &mut self.flags[..]);
            for &code in &self.touched[..self.length] {
                (values[code as usize], flags[code as usize]) = (blank::<K, O>(), 0);
            }
        }
        (self.length, self.sorted, self.counted, self.floor) = (0, 0, 0, self.ceiling);
    }

    /// The cells for codes below `extent`, each of which may then be added to `turns` times.
    #[cfg_attr(optimized, inline(always))]
    pub fn cells(
        &mut self,
        extent: usize,
        turns: usize,
        counting: bool,
    ) -> Result<Cells<'_, K, O>, Fault> {
        if extent > if counting { self.hits.len() } else { self.values.len() } {
            self.grow(extent, counting)?;
        }
        if counting {
            if self.ceiling.checked_add(turns as u32).is_none() {
                self.lower();
            }
            self.ceiling += turns as u32;
        }
        Ok(Cells {
            hits: &mut self.hits,
            floor: self.floor,
            flags: &mut self.flags[..self.values.len()],
            values: &mut self.values,
            extras: &mut self.extras,
            touched: &mut self.touched,
            length: self.length,
            home: &mut self.length,
            operator: PhantomData,
        })
    }

    /// Has `add` flag and update cells below `extent` directly, and then lists them by a pass over
    /// those flags. That is quicker where many will be touched. No later cell may have been touched,
    /// and the operator needs an identity and no `extras`.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn add_unlisted(
        &mut self,
        extent: usize,
        add: impl FnOnce(&mut [u8], &mut [K]) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.cells(extent, 0, false)?;
        self.unlisted = true;
        add(&mut self.flags[..extent], &mut self.values[..extent])?;
        self.list_flagged(extent);
        Ok(())
    }

    /// The codes below `extent` that `insert` gives, ascending. The cells, which must be cleared,
    /// are not used.
    #[inline]
    pub(crate) fn unite(
        &mut self,
        extent: usize,
        insert: impl FnOnce(&mut CodeBitmap),
    ) -> Result<&[u32], Fault> {
        self.grow_lists(extent)?;
        insert(&mut self.order);
        let count = self.order.drain(extent, &mut self.touched);
        Ok(&self.touched[..count])
    }

    /// Gives cleared cells the ascending `codes`, each with one of `totals`.
    pub(crate) fn fill(&mut self, codes: &[u32], totals: &[K]) -> Result<(), Fault> {
        self.cells(codes.last().map_or(0, |&last| last as usize + 1), 0, false)?;
        self.touched[..codes.len()].copy_from_slice(codes);
        (self.length, self.sorted) = (codes.len(), codes.len());
        for (&code, total) in codes.iter().zip(totals) {
            (self.values[code as usize], self.flags[code as usize]) = (total.clone(), 1);
            if const { has_extra::<K, O>() } {
                self.extras[code as usize] = running::extra_of(total);
            }
        }
        Ok(())
    }

    #[inline]
    fn list_flagged(&mut self, extent: usize) {
        let flags = &self.flags[..extent.next_multiple_of(64)];
        self.length = list_flags(Cpu::detect(), flags, &mut self.touched);
        (self.sorted, self.unlisted) = (self.length, false);
    }

    #[cold]
    fn lower(&mut self) {
        let floor = std::mem::take(&mut self.floor);
        self.hits.iter_mut().for_each(|hits| *hits = hits.saturating_sub(floor));
        self.ceiling -= floor;
    }

    fn grow_lists(&mut self, extent: usize) -> Result<(), Fault> {
        self.reservation.lengthen(&mut self.touched, extent + 64, 0)?;
        self.order.allow(extent, &mut self.reservation)
    }

    #[cold]
    fn grow(&mut self, extent: usize, counting: bool) -> Result<(), Fault> {
        self.grow_lists(extent)?;
        if counting {
            return self.reservation.lengthen(&mut self.hits, extent, 0);
        }
        self.reservation.lengthen(&mut self.flags, extent.next_multiple_of(64), 0)?;
        if const { has_extra::<K, O>() } {
            self.reservation.lengthen(&mut self.extras, extent, 0.0)?;
        }
        self.reservation.lengthen(&mut self.values, extent, blank::<K, O>())
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.count() == 0
    }

    /// The number of keys.
    #[inline(always)]
    pub fn count(&self) -> u64 {
        self.length as u64 + self.counted
    }

    /// Stands for so many keys in cleared cells, where nothing but `count` will be read.
    #[inline(always)]
    pub fn count_unlisted(&mut self, keys: u64) {
        self.counted = keys;
    }

    #[inline(always)]
    pub fn extent(&self) -> usize {
        self.hits.len().max(self.values.len())
    }

    /// The touched codes, ascending only after `sort`.
    #[inline(always)]
    pub fn codes(&self) -> &[u32] {
        step(self.length);
        &self.touched[..self.length]
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn contains(&self, code: u32, counting: bool) -> bool {
        match counting {
            true => matches!(self.hits.get(code as usize), Some(&hits) if hits > self.floor),
            false => matches!(self.flags.get(code as usize), Some(1)),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn get(&self, code: u32, counting: bool) -> Result<K, Fault> {
        if counting {
            O::ones((self.hits[code as usize] - self.floor).into()).ok_or(Fault::Overflow)
        } else if const { has_extra::<K, O>() } {
            Ok(running::finish(self.values[code as usize].clone(), self.extras[code as usize]))
        } else {
            Ok(self.values[code as usize].clone())
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn sort(&mut self) {
        if self.sorted < self.length {
            self.order.sort(&mut self.touched, self.length);
        }
    }

    /// Moves the cells, as rows below `prefix`, into `rows`.
    #[inline]
    pub fn drain(
        &mut self,
        prefix: &[u32],
        rows: &mut Builder<K>,
        counting: bool,
    ) -> Result<(), Fault> {
        if self.is_empty() {
            return Ok(());
        }
        self.sort();
        let codes = &self.touched[..self.length];
        rows.open(prefix)?;
        rows.reservation.reserve(&mut rows.leaves, codes.len())?;
        rows.reservation.reserve(&mut rows.values, codes.len())?;
        rows.leaves.extend_from_slice(codes);
        if counting {
            for &code in codes {
                rows.values.push(self.get(code, true)?);
            }
        } else {
            let (values, flags) = (&mut self.values[..], &mut self.flags[..]);
            rows.values.extend(codes.iter().map(|&code| {
                flags[code as usize] = 0;
                let value = std::mem::replace(&mut values[code as usize], blank::<K, O>());
                match const { has_extra::<K, O>() } {
                    true => running::finish(value, self.extras[code as usize]),
                    false => value,
                }
            }));
        }
        self.clear(true);
        Ok(())
    }
}
