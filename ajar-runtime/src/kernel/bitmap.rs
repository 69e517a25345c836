//! A row that inner loops do not change, as bits by code, for drivers that come as bit blocks.

use super::Members;
use super::marks::Demand;
use super::step;
use crate::buffer::Charge;
use crate::error::Fault;

#[derive(Default)]
pub(super) struct Bitmap {
    words: Vec<u64>,
    /// The words that may not be zero.
    written: Vec<u32>,
    demand: Demand,
}

impl Bitmap {
    #[inline(always)]
    pub fn forget(&mut self) {
        self.demand = Demand::default();
    }

    /// Whether `row`, the same since the last `forget`, is in the bitmap for the next `lookups`.
    #[inline(always)]
    pub fn prepare(
        &mut self,
        row: Members<'_>,
        lookups: usize,
        charge: &mut Charge,
    ) -> Result<bool, Fault> {
        if !self.demand.is_met() && self.demand.justifies(lookups, row.run.length / 4) {
            self.mark(row.keys(), row.blocks(), charge)?;
        }
        Ok(self.demand.is_met())
    }

    #[inline(never)]
    fn mark(
        &mut self,
        keys: &[u32],
        blocks: &[crate::trie::Block],
        charge: &mut Charge,
    ) -> Result<(), Fault> {
        step(keys.len());
        let extent = keys.last().map_or(0, |&last| last as usize / 64 + 1);
        if extent > self.words.len() {
            charge.lengthen(&mut self.words, extent, 0)?;
        }
        let words = &mut self.words[..];
        for &index in &self.written {
            words[index as usize] = 0;
        }
        self.written.clear();
        charge.reserve(&mut self.written, keys.len())?;
        if blocks.is_empty() {
            self.written.extend(keys.iter().map(|&key| {
                words[key as usize / 64] |= 1 << (key % 64);
                key / 64
            }));
        } else {
            self.written.extend(blocks.iter().map(|block| {
                words[block.index as usize] = block.bits;
                block.index
            }));
        }
        self.demand = Demand::MET;
        Ok(())
    }

    #[inline(always)]
    pub fn words(&self) -> &[u64] {
        &self.words
    }
}
