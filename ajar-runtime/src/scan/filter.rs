//! Finds the rows of one table that pass its tests and sieves.

use super::block::{BLOCK, Block};
use super::sieve::Sieve;
use super::workers::Steps;
use std::ops::Range;

/// The first pass takes so many rows at a time. They fit in a block behind the rows that wait at
/// two stages.
const STRIDE: usize = BLOCK - 2 * BATCH;

/// Rows that have passed go on together once they are so many, or once they come from so many rows
/// that the first are about to leave the cache.
const BATCH: usize = 48;
const BATCH_SPAN: usize = 8192;

/// A test's step, or a side's step with the digests that it may give.
pub(super) struct Pass {
    pub step: usize,
    pub sieve: Option<Sieve>,
}

/// All that can be told about a table's rows before the join.
pub(super) struct Filter {
    pub table: usize,
    pub passes: Vec<Pass>,
    /// About how many rows pass.
    pub estimate: usize,
}

impl Pass {
    pub fn apply(&self, steps: Steps<'_>, block: &mut Block) {
        block.keep(steps, self.step, self.sieve.as_ref());
    }
}

impl Filter {
    /// Hands `visit` the rows that pass, in the first of its blocks.
    pub fn for_each_block<E>(
        &self,
        (steps, blocks): (Steps<'_>, &mut [Block]),
        rows: Range<usize>,
        mut visit: impl FnMut(&mut [Block]) -> Result<(), E>,
    ) -> Result<(), E> {
        let [stride, batch, later @ ..] = blocks else { unreachable!("a filter has two blocks") };
        let (table, mut oldest) = (self.table, rows.start);
        let [first, others @ ..] = &self.passes[..] else {
            return rows.clone().step_by(STRIDE).try_for_each(|start| {
                later[0].load_run(table, start..rows.end.min(start + STRIDE));
                visit(later)
            });
        };
        batch.clear(table);
        later[0].clear(table);
        for start in rows.clone().step_by(STRIDE) {
            let end = rows.end.min(start + STRIDE);
            stride.load_run(table, start..end);
            first.apply(steps, stride);
            batch.take_rows(stride, table);
            let is_due = end == rows.end || end - oldest >= BATCH_SPAN;
            if batch.len >= BATCH || is_due {
                others.iter().for_each(|pass| pass.apply(steps, batch));
                later[0].take_rows(batch, table);
            }
            if later[0].len >= if is_due { 1 } else { BATCH } {
                visit(later)?;
                later[0].clear(table);
            }
            oldest = if is_due { end } else { oldest };
        }
        Ok(())
    }
}
