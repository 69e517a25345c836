//! A row that inner loops do not change, turned into a table from code to position.
//!
//! The table is filled only once the lookups have been worth it, and the row is searched until then,
//! so marking never costs more than a constant times the work around it. Each filling uses new
//! stamps, which makes old entries invalid without clearing them.

use crate::error::Fault;
use crate::kernel::walk::SKEW;
use crate::platform::{Reservation, rarely_called, step};
use crate::storage::{Row, search};

/// The lookups that a hoisted row has had without a table, or that it has one.
#[derive(Default)]
pub(super) struct Demand(usize);

impl Demand {
    pub const MET: Self = Self(usize::MAX);

    #[inline(always)]
    pub fn is_met(&self) -> bool {
        self.0 == Self::MET.0
    }

    #[inline(always)]
    pub fn justifies(&mut self, lookups: usize, keys: usize) -> bool {
        self.0 += lookups;
        keys <= SKEW * (self.0 + 1)
    }
}

#[derive(Default)]
pub(crate) struct Marks {
    stamps: Vec<u32>,
    /// The stamp of the marked row's first key.
    base: u32,
    /// The greatest stamp so far.
    used: u32,
    demand: Demand,
}

impl Marks {
    #[inline(always)]
    pub fn forget(&mut self) {
        self.demand = Demand::default();
    }

    /// Whether `row`, the same since the last `forget`, is marked for the next `lookups`.
    #[inline(always)]
    pub fn prepare(
        &mut self,
        row: &[u32],
        lookups: usize,
        reservation: &mut Reservation,
    ) -> Result<bool, Fault> {
        if self.demand.is_met() { Ok(true) } else { self.mark(row, lookups, reservation) }
    }

    #[inline(never)]
    fn mark(
        &mut self,
        row: &[u32],
        lookups: usize,
        reservation: &mut Reservation,
    ) -> Result<bool, Fault> {
        if self.demand.justifies(lookups, row.len()) {
            self.fill(row, reservation)?;
        }
        Ok(self.demand.is_met())
    }

    /// Marks `row`, whatever the demand.
    #[cfg_attr(optimized, inline(always))]
    pub fn fill(&mut self, row: &[u32], reservation: &mut Reservation) -> Result<(), Fault> {
        step(row.len());
        let extent = row.last().map_or(0, |&last| last as usize + 1);
        if self.stamps.len() < extent {
            reservation.lengthen(&mut self.stamps, extent, 0)?;
        }
        if u64::from(self.used) + row.len() as u64 >= u64::from(u32::MAX) {
            self.stamps.fill(0);
            self.used = 0;
        }
        self.base = self.used + 1;
        self.used += row.len() as u32;
        let stamps = &mut self.stamps[..];
        for (index, &key) in row.iter().enumerate() {
            stamps[key as usize] = self.base + index as u32;
        }
        self.demand = Demand::MET;
        Ok(())
    }

    #[inline(always)]
    pub fn probe<'a>(&'a self, row: Row<'a>) -> Probe<'a> {
        Probe { row, stamps: &self.stamps, base: self.base, marked: self.demand.is_met() }
    }
}

#[derive(Clone, Copy)]
pub struct Probe<'a> {
    row: Row<'a>,
    stamps: &'a [u32],
    base: u32,
    marked: bool,
}

impl Probe<'_> {
    /// The index of `code` in a marked row, or a number past the row's end.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn index(&self, code: u32) -> u32 {
        match self.stamps.get(code as usize) {
            Some(stamp) => stamp.wrapping_sub(self.base),
            None => u32::MAX,
        }
    }

    /// For a marked row.
    #[inline(always)]
    pub(super) fn has(&self, code: u32) -> bool {
        self.index(code) < self.row.len() as u32
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn find(&self, code: u32) -> Option<usize> {
        let index =
            if self.marked { self.index(code) as usize } else { search(self.row.keys, code)? };
        if index < self.row.len() { Some(self.row.first + index) } else { None }
    }

    /// A bit for each of up to 64 `keys` that the row has.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn sift(&self, keys: &[u32]) -> u64 {
        if !self.marked {
            sift_by_search(keys, self.row.keys)
        } else {
            let mut hits = 0;
            for &key in keys.iter().rev() {
                hits = 2 * hits + u64::from(self.has(key));
            }
            hits
        }
    }
}

rarely_called! {
    fn sift_by_search(keys: &[u32], row: &[u32]) -> u64 {
        keys.iter().rev().fold(0, |hits, &key| 2 * hits + u64::from(search(row, key).is_some()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::platform::Budget;

    #[test]
    fn old_stamps_stay_invalid_when_the_counter_wraps() {
        let (mut marks, mut reservation) = (Marks::default(), Budget::UNLIMITED.reservation());
        for (keys, used) in [([0, 2, 9], 0), ([1, 3, 7], u32::MAX - 4), ([4, 6, 8], u32::MAX - 1)] {
            marks.forget();
            marks.used = used;
            assert_eq!(marks.prepare(&keys, 100, &mut reservation), Ok(true));
            let probe = marks.probe(Row { keys: &keys, first: 5 });
            for code in 0..12 {
                let expected = keys.iter().position(|&key| key == code).map(|index| index + 5);
                assert_eq!(probe.find(code), expected);
            }
        }
    }
}
