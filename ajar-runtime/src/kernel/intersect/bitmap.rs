//! A row that inner loops do not change, as bits by code, for drivers that come as bit blocks.

use super::Operand;
use super::marks::Demand;
use crate::error::Fault;
use crate::platform::{Reservation, step};
use crate::storage::Block;

#[derive(Default)]
pub(super) struct Bitmap {
    words: Vec<u64>,
    /// The words that may not be zero.
    written: Vec<u32>,
    /// The address of the ranks that number the bits, or 0 for codes.
    numbering: usize,
    demand: Demand,
}

impl Bitmap {
    #[inline(always)]
    pub fn forget(&mut self) {
        self.demand = Demand::default();
    }

    /// Whether `row`, the same since the last `forget`, is in the bitmap for the next `lookups`.
    #[cfg_attr(optimized, inline(always))]
    pub fn prepare(
        &mut self,
        row: Operand<'_>,
        lookups: usize,
        reservation: &mut Reservation,
    ) -> Result<bool, Fault> {
        if self.is_due(0, lookups, row.run.length) {
            self.mark(row.keys(), row.blocks(), reservation)?;
        }
        Ok(self.demand.is_met())
    }

    /// The same with a bit for each key's rank.
    #[cfg_attr(optimized, inline(always))]
    pub fn prepare_ranked(
        &mut self,
        keys: &[u32],
        ranks: &[u32],
        lookups: usize,
        reservation: &mut Reservation,
    ) -> Result<bool, Fault> {
        if self.is_due(ranks.as_ptr().addr(), lookups, keys.len()) {
            self.blank(ranks.len(), keys.len(), reservation)?;
            let keys = &keys[..keys.partition_point(|&key| (key as usize) < ranks.len())];
            self.set(keys.iter().map(|&key| ranks[key as usize]));
        }
        Ok(self.demand.is_met())
    }

    #[cfg_attr(optimized, inline(always))]
    fn is_due(&mut self, numbering: usize, lookups: usize, keys: usize) -> bool {
        if self.numbering != numbering {
            (self.numbering, self.demand) = (numbering, Demand::default());
        }
        !self.demand.is_met() && self.demand.justifies(lookups, keys / 4)
    }

    /// Clears the bits, and makes room for a row of so many `keys` below `extent`.
    #[cfg_attr(optimized, inline(always))]
    fn blank(
        &mut self,
        extent: usize,
        keys: usize,
        reservation: &mut Reservation,
    ) -> Result<(), Fault> {
        step(keys);
        if extent.div_ceil(64) > self.words.len() {
            reservation.lengthen(&mut self.words, extent.div_ceil(64), 0)?;
        }
        let words = &mut self.words[..];
        for &index in &self.written {
            words[index as usize] = 0;
        }
        self.written.clear();
        reservation.reserve(&mut self.written, keys)?;
        self.demand = Demand::MET;
        Ok(())
    }

    #[cfg_attr(optimized, inline(always))]
    fn set(&mut self, bits: impl Iterator<Item = u32>) {
        let words = &mut self.words[..];
        self.written.extend(bits.map(|bit| {
            words[bit as usize / 64] |= 1 << (bit % 64);
            bit / 64
        }));
    }

    #[inline(never)]
    fn mark(
        &mut self,
        keys: &[u32],
        blocks: &[Block],
        reservation: &mut Reservation,
    ) -> Result<(), Fault> {
        self.blank(keys.last().map_or(0, |&last| last as usize + 1), keys.len(), reservation)?;
        if blocks.is_empty() {
            self.set(keys.iter().copied());
        } else {
            let words = &mut self.words[..];
            self.written.extend(blocks.iter().map(|block| {
                words[block.index as usize] = block.bits;
                block.index
            }));
        }
        Ok(())
    }

    #[inline(always)]
    pub fn words(&self) -> &[u64] {
        &self.words
    }
}
