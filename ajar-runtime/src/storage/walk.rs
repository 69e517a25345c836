//! Visits a trie's rows in order.

use super::{Level, Row, Trie};
use crate::key::{Codes, MAX_COLUMNS};
use crate::platform::step;

/// Yields each row's number and codes. The trie has at most `MAX_COLUMNS` levels.
#[derive(Clone, Debug)]
pub struct Walk<'a> {
    trie: &'a Trie,
    next: usize,
    positions: [usize; MAX_COLUMNS],
    /// In a complete last level, the place of the next key within its row.
    column: usize,
}

impl Trie {
    /// Visits each row's codes and number, in order. Faster than a `Walk`, which can pause.
    pub(crate) fn try_for_each_row<E>(
        &self,
        visit: &mut impl FnMut(&[u32], usize) -> Result<(), E>,
    ) -> Result<(), E> {
        match self.levels.first() {
            None => (0..self.rows).try_for_each(|row| visit(&[], row)),
            Some(_) => self.visit_below(
                0,
                self.root(),
                &mut [0; super::MAX_LEVELS][..self.levels.len()],
                visit,
            ),
        }
    }

    fn visit_below<E>(
        &self,
        level: usize,
        row: Row<'_>,
        codes: &mut [u32],
        visit: &mut impl FnMut(&[u32], usize) -> Result<(), E>,
    ) -> Result<(), E> {
        step(row.len());
        for (position, &key) in (row.first..).zip(row.keys) {
            codes[level] = key;
            match level + 1 == codes.len() {
                true => visit(codes, position)?,
                false => {
                    self.visit_below(level + 1, self.descent(level).child(position), codes, visit)?
                }
            }
        }
        Ok(())
    }
}

impl<'a> Walk<'a> {
    pub(crate) fn new(trie: &'a Trie) -> Self {
        Self { trie, next: 0, positions: [0; MAX_COLUMNS], column: 0 }
    }

    #[inline(always)]
    fn next_column(&mut self, level: &Level) -> usize {
        let next = if self.column + 1 == level.keys.len() { 0 } else { self.column + 1 };
        std::mem::replace(&mut self.column, next)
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
            let is_shared = self.trie.key_mask(depth) == 0;
            codes[depth] = level.keys[if is_shared { self.next_column(level) } else { position }];
        }
        Some((row, codes))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.trie.rows - self.next;
        (left, Some(left))
    }
}
