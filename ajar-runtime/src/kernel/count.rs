//! The size of an intersection, for an innermost loop without annotations: the hoisted rows become
//! bitmaps, and the driver is counted against them a key or a bit block at a time.

use super::marks::Demand;
use super::runs::SKEW;
use super::step;
use crate::buffer::{Charge, Reusable};
use crate::error::Fault;
use crate::trie::{Block, BlockRows, Row};

/// A row's keys, and the same as bit blocks if its trie has those.
#[derive(Clone, Copy)]
pub struct Members<'a> {
    pub(super) keys: &'a [u32],
    pub(super) blocks: Option<&'a [Block]>,
}

impl<'a> Members<'a> {
    #[inline(always)]
    pub fn plain(row: Row<'a>) -> Self {
        Self { keys: row.keys, blocks: None }
    }

    #[inline(always)]
    pub fn blocked(row: Row<'a>, blocks: BlockRows<'a>, parent: u32) -> Self {
        Self { keys: row.keys, blocks: blocks.of(parent) }
    }

    #[inline(always)]
    fn cost(self) -> usize {
        self.blocks.map_or(self.keys.len(), <[Block]>::len)
    }
}

/// A hoisted row as bits by code, filled only once that has been worth it.
pub struct Bitmap {
    words: Vec<u64>,
    /// The words that may not be zero.
    written: Vec<u32>,
    current: bool,
    demand: Demand,
    charge: Charge,
}

impl Reusable for Bitmap {
    fn new(charge: Charge) -> Self {
        let (words, written, demand) = Default::default();
        Self { words, written, current: false, demand, charge }
    }

    /// Says that the row has changed.
    #[inline(always)]
    fn reset(&mut self) {
        (self.current, self.demand) = Default::default();
    }
}

impl Bitmap {
    #[inline(always)]
    fn prepare(&mut self, row: Members<'_>, lookups: usize) -> Result<bool, Fault> {
        if !self.current && self.demand.justifies(lookups, row.cost()) {
            self.mark(row)?;
        }
        Ok(self.current)
    }

    #[inline(always)]
    fn mark(&mut self, row: Members<'_>) -> Result<(), Fault> {
        step(row.cost());
        let extent = row.keys.last().map_or(0, |&last| last as usize / 64 + 1);
        if extent > self.words.len() {
            self.charge.lengthen(&mut self.words, extent, 0)?;
        }
        let words = &mut self.words[..];
        for &index in &self.written {
            words[index as usize] = 0;
        }
        self.written.clear();
        self.charge.reserve(&mut self.written, row.cost())?;
        match row.blocks {
            Some(blocks) => self.written.extend(blocks.iter().map(|block| {
                words[block.index as usize] = block.bits;
                block.index
            })),
            None => self.written.extend(row.keys.iter().map(|&key| {
                words[key as usize / 64] |= 1 << (key % 64);
                key / 64
            })),
        }
        self.current = true;
        Ok(())
    }
}

/// The number of keys of `driver` that every hoisted row has.
#[inline(always)]
pub fn count_marked<const N: usize>(
    driver: Members<'_>,
    mut hoisted: [(&mut Bitmap, Members<'_>); N],
) -> Result<u64, Fault> {
    let cost = driver.cost();
    let mut ready = true;
    for (bitmap, row) in &mut hoisted {
        ready &= cost <= SKEW * (row.keys.len() + 2) && bitmap.prepare(*row, cost)?;
    }
    if !ready {
        return Ok(count_by_search(driver.keys, hoisted.map(|(_, row)| row.keys)));
    }
    step(cost);
    let word = |index: u32| {
        let mut word = u64::MAX;
        for (bitmap, _) in &hoisted {
            word &= bitmap.words.get(index as usize).copied().unwrap_or(0);
        }
        word
    };
    let mut count = 0;
    match driver.blocks {
        Some(blocks) => {
            for block in blocks {
                count += u64::from((block.bits & word(block.index)).count_ones());
            }
        }
        None => {
            for &key in driver.keys {
                count += word(key / 64) >> (key % 64) & 1;
            }
        }
    }
    Ok(count)
}

/// Walks the shortest row and gallops in the others.
#[inline(never)]
pub(super) fn count_by_search<'a, const N: usize>(
    mut walked: &'a [u32],
    mut others: [&'a [u32]; N],
) -> u64 {
    for other in &mut others {
        if other.len() < walked.len() {
            std::mem::swap(other, &mut walked);
        }
    }
    step(walked.len());
    let mut rows = others.map(|keys| Row { keys, first: 0 });
    walked.iter().filter(|&&key| rows.iter_mut().all(|row| row.advance(key).is_some())).count()
        as u64
}
