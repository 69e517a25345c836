//! The loop that adds matches to their groups. It alone is compiled for each query.

use super::grid::Grid;
use super::{GroupKey, Groups};
use crate::error::Fault;
use crate::scan::ahead::{load_later_pages, load_later_row};
use crate::scan::block::{BLOCK, Block, Positions};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::sink::Total;
use std::ops::Range;

/// The caller's expressions. Each gets a position in each table, and the `slice`.
pub(in crate::scan) struct Terms<'r, R, Passes, Key, Value> {
    /// The scan's only table, or `NO_SLICE`.
    pub slice: &'r [R],
    /// All tests of that slice.
    pub passes: Passes,
    /// This and `value` give `None` where a lookup drops the match.
    pub key: Key,
    pub value: Value,
}

impl<'r, R, Passes, Key, Value> Terms<'r, R, Passes, Key, Value> {
    /// Adds the block's matches, or those rows of its run that pass.
    #[cfg_attr(optimized, inline(always))]
    pub fn add<const N: usize, T: GroupKey, K: Semiring, O: Operator<K>>(
        &self,
        block: &Block,
        groups: &mut Groups<K, O>,
        lists: &mut T::Lists,
    ) -> Result<(), Fault>
    where
        Passes: Fn(usize, &'r [R]) -> bool,
        Key: Fn([usize; N], &'r [R]) -> Option<T>,
        Value: Fn([usize; N], &'r [R]) -> Result<Option<K>, Fault>,
    {
        let rows = block.rows.first_chunk().expect("a block has rows for each table");
        let is_run = !block.run.is_empty();
        let mut turns = if is_run { block.run.clone() } else { 0..block.len };
        load_later_pages(self.slice, &block.run);
        groups.expect(turns.len());
        loop {
            let (grid, cells, is_used) = (&groups.grid, &mut groups.cells, &mut groups.is_used);
            let left = if const { size_of::<R>() > 0 } && is_run {
                self.add_inside::<true, N, T, K, O>(grid, cells, is_used, (rows, lists), &mut turns)
            } else {
                self.add_inside::<false, N, T, K, O>(
                    grid,
                    cells,
                    is_used,
                    (rows, lists),
                    &mut turns,
                )
            };
            let Some((key, value)) = left? else { return Ok(()) };
            groups.add(key.as_ref(), value)?;
            turns.start += 1;
        }
    }

    /// Adds matches to their cells until one has none, and gives that one, where `turns` then
    /// start. Without columns it gives their total.
    ///
    /// Out of line, so that the compiler knows that the cells are not the caller's data.
    #[inline(never)]
    fn add_inside<const IS_RUN: bool, const N: usize, T: GroupKey, K: Semiring, O: Operator<K>>(
        &self,
        grid: &Grid,
        cells: &mut [K],
        is_used: &mut [u8],
        (rows, lists): (&[Positions; N], &mut T::Lists),
        turns: &mut Range<usize>,
    ) -> Result<Option<(T::Numbers, K)>, Fault>
    where
        Passes: Fn(usize, &'r [R]) -> bool,
        Key: Fn([usize; N], &'r [R]) -> Option<T>,
        Value: Fn([usize; N], &'r [R]) -> Result<Option<K>, Fault>,
    {
        let (slice, is_used) = (self.slice, &mut is_used[..cells.len()]);
        let (mut total, mut only_key) = (Total::<K, O>::empty(), None);
        #[allow(clippy::needless_range_loop, reason = "it indexes each table's rows")]
        for turn in turns.start..turns.end.min(if IS_RUN { slice.len() } else { BLOCK }) {
            let mut positions = [turn; N];
            for table in 0..if IS_RUN { 0 } else { N } {
                positions[table] = rows[table][turn] as usize;
            }
            if const { IS_RUN } {
                load_later_row(slice, turn);
                if !(self.passes)(turn, slice) {
                    continue;
                }
            }
            let Some(key) = (self.key)(positions, slice) else { continue };
            let key = key.numbers(lists)?;
            let Some(value) = (self.value)(positions, slice)? else { continue };
            if const { T::ARITY == 0 } {
                only_key = Some(key);
                total.add(value)?;
            } else if let Some(cell) = grid.cell(key.as_ref())
                && cell < cells.len()
            {
                Groups::<K, O>::add_to_cell(&mut cells[cell], &mut is_used[cell], value)?;
            } else {
                std::hint::cold_path();
                turns.start = turn;
                return Ok(Some((key, value)));
            }
        }
        turns.start = turns.end;
        Ok(only_key.zip(total.finish()))
    }
}
