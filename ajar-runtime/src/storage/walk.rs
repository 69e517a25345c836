//! Visits a trie's rows in order.

use super::Trie;
use crate::key::{Codes, MAX_COLUMNS};

/// Yields each row's number and codes. The trie has at most `MAX_COLUMNS` levels.
#[derive(Clone, Debug)]
pub struct Walk<'a> {
    trie: &'a Trie,
    next: usize,
    positions: [usize; MAX_COLUMNS],
}

impl<'a> Walk<'a> {
    pub(crate) fn new(trie: &'a Trie) -> Self {
        Self { trie, next: 0, positions: [0; MAX_COLUMNS] }
    }
}

impl Iterator for Walk<'_> {
    type Item = (usize, Codes);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let row = self.next;
        if row == self.trie.rows {
            return None;
        }
        self.next += 1;
        let mut codes = Codes::default();
        let mut position = row;
        for (depth, level) in self.trie.levels.iter().enumerate().rev() {
            if !level.starts.is_empty() {
                // Every node has a child, so the parent is the last one or the next.
                let parent = &mut self.positions[depth];
                *parent += usize::from(level.starts[*parent + 1] as usize <= position);
                position = *parent;
            }
            codes[depth] = level.keys[position];
        }
        Some((row, codes))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.trie.rows - self.next;
        (left, Some(left))
    }
}
