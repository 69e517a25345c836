//! A row in every form that the counting kernels can use.

use crate::platform::simd::Run;
use crate::storage::{Block, BlockRows, Row, run_on};

#[derive(Clone, Copy)]
pub struct Operand<'a> {
    pub(super) run: Run<'a>,
    pub(super) rows: &'a BlockRows,
    pub(super) parent: u32,
}

impl<'a> Operand<'a> {
    /// `level` has the stored keys of the row's level. `rows` may have its blocks, below `parent`.
    #[inline(always)]
    pub fn new(row: Row<'a>, level: &'a [u32], rows: &'a BlockRows, parent: u32) -> Self {
        Self { run: Run { tail: run_on(level, row.keys), length: row.len() }, rows, parent }
    }

    /// A list that is no row of a trie.
    #[inline(always)]
    pub fn listed(keys: &'a [u32]) -> Self {
        Self::new(Row { keys, first: 0 }, keys, BlockRows::none(), 0)
    }

    #[inline(always)]
    pub fn keys(self) -> &'a [u32] {
        self.run.keys()
    }

    /// Empty for a row that is short or sparse.
    #[inline(always)]
    pub(super) fn blocks(self) -> &'a [Block] {
        self.rows.of(self.parent)
    }
}
