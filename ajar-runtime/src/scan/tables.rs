//! Relations and ranges as tables, whose rows a scan reaches by position.

use crate::relation::snapshot::Stored;
use std::borrow::Cow;

pub struct Listing<'a, V> {
    /// The code of each row, by column.
    columns: Vec<Cow<'a, [u32]>>,
    values: &'a [V],
}

impl<'a, V> Listing<'a, V> {
    pub fn new(Stored { coded, values }: Stored<'a, V>) -> Self {
        let trie = &coded.trie;
        let column = |level| match level + 1 == trie.levels.len() {
            true => Cow::Borrowed(trie.keys(level)),
            false => Cow::Owned(trie.column(level)),
        };
        Self { columns: (0..trie.levels.len()).map(column).collect(), values }
    }

    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.values.len()
    }

    #[inline(always)]
    pub fn code(&self, column: usize, row: usize) -> u32 {
        self.columns[column][row]
    }

    #[inline(always)]
    pub fn annotation(&self, row: usize) -> &'a V {
        &self.values[row]
    }
}

/// A range finds it without counting up to it.
#[inline(always)]
pub fn nth_value<R: Iterator + Clone>(range: &R, position: usize) -> R::Item {
    range.clone().nth(position).expect("a position in the range")
}
