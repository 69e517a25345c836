//! A row that inner loops do not change, turned into a table from code to position.
//!
//! The table is filled only once the lookups have been worth it, and searched until then, so marking
//! never costs more than a constant times the work around it. Each filling uses new stamps, which
//! makes old entries invalid without clearing them.

use super::runs::SKEW;
use super::step;
use crate::buffer::{Charge, Reusable};
use crate::error::Fault;
use crate::trie::{Row, search};

/// The lookups that a hoisted row has had without a table.
#[derive(Default)]
pub(super) struct Demand(usize);

impl Demand {
    #[inline(always)]
    pub fn justifies(&mut self, lookups: usize, keys: usize) -> bool {
        self.0 += lookups;
        keys <= SKEW * (self.0 + 2)
    }
}

pub struct Marks {
    stamps: Vec<u32>,
    /// The stamp of the marked row's first key, or 0 while it is not marked.
    base: u32,
    unused: u32,
    demand: Demand,
    charge: Charge,
}

impl Reusable for Marks {
    fn new(charge: Charge) -> Self {
        Self { stamps: Vec::new(), base: 0, unused: 1, demand: Demand::default(), charge }
    }

    /// Says that the row has changed.
    #[inline(always)]
    fn reset(&mut self) {
        (self.base, self.demand) = Default::default();
    }
}

impl Marks {
    /// Prepares for about `lookups` lookups in `row`, which is the same since the last `reset`.
    #[inline(always)]
    pub fn probe<'a>(&'a mut self, row: Row<'a>, lookups: usize) -> Result<Probe<'a>, Fault> {
        let contiguous = row.is_contiguous();
        if self.base == 0 && !contiguous && self.demand.justifies(lookups, row.len()) {
            self.mark(row)?;
        }
        Ok(Probe {
            row,
            least: row.keys.first().copied().unwrap_or(0),
            contiguous: if contiguous { row.len() } else { 0 },
            stamps: if self.base == 0 { &[] } else { &self.stamps },
            base: self.base,
        })
    }

    fn mark(&mut self, row: Row<'_>) -> Result<(), Fault> {
        step(row.len());
        if self.stamps.len() < row.extent() {
            self.charge.lengthen(&mut self.stamps, row.extent(), 0)?;
        }
        if self.unused.checked_add(row.len() as u32).is_none() {
            self.stamps.fill(0);
            self.unused = 1;
        }
        self.base = self.unused;
        self.unused += row.len() as u32;
        let stamps = &mut self.stamps[..];
        for (&key, stamp) in row.keys.iter().zip(self.base..self.unused) {
            stamps[key as usize] = stamp;
        }
        Ok(())
    }
}

pub struct Probe<'a> {
    row: Row<'a>,
    least: u32,
    /// The row's length if its keys are consecutive, else 0.
    contiguous: usize,
    stamps: &'a [u32],
    base: u32,
}

impl Probe<'_> {
    #[inline(always)]
    pub fn find(&self, code: u32) -> Option<usize> {
        let mut index = code.wrapping_sub(self.least) as usize;
        if index >= self.contiguous {
            index = match self.stamps.get(code as usize) {
                Some(stamp) => stamp.wrapping_sub(self.base) as usize,
                None => search(self.row.keys, code)?,
            };
            if index >= self.row.len() {
                return None;
            }
        }
        Some(self.row.first + index)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::buffer::Budget;

    #[test]
    fn old_stamps_stay_invalid_when_the_counter_wraps() {
        let mut marks = Marks::new(Budget::UNLIMITED.charge());
        for (keys, unused) in [([0, 2, 9], 1), ([1, 3, 7], u32::MAX - 3), ([4, 6, 8], u32::MAX)] {
            marks.reset();
            marks.unused = unused;
            let probe = marks.probe(Row { keys: &keys, first: 5 }, 100).unwrap();
            for code in 0..12 {
                let expected = keys.iter().position(|&key| key == code).map(|index| index + 5);
                assert_eq!(probe.find(code), expected);
            }
        }
    }
}
