//! Finds the keys of a first level that is too sparse for a table by code, in a bitmap that knows
//! how many keys come before each word.

use super::Trie;
use crate::platform::rarely_called;

/// So many keys are searched sooner than a bitmap is made.
const FEW_KEYS: usize = 24;

const MOST_WORDS_PER_KEY: usize = 16;

#[derive(Clone, Copy, Debug, Default)]
struct Word {
    bits: u64,
    /// The position of its first key.
    first: u32,
}

/// It has no words where even a bitmap would be mostly empty.
#[derive(Debug)]
pub(super) struct SparseIndex {
    least: u32,
    words: Vec<Word>,
}

impl SparseIndex {
    fn new(keys: &[u32]) -> Self {
        let least = keys[0];
        let count = (keys[keys.len() - 1] - least) as usize / 64 + 1;
        if count > MOST_WORDS_PER_KEY * keys.len() {
            return Self { least, words: Vec::new() };
        }
        let mut words = vec![Word::default(); count];
        for (position, &key) in keys.iter().enumerate().rev() {
            let word = &mut words[(key - least) as usize / 64];
            *word = Word { bits: word.bits | 1 << ((key - least) % 64), first: position as u32 };
        }
        Self { least, words }
    }

    #[cfg_attr(optimized, inline(always))]
    fn find(&self, code: u32) -> Option<usize> {
        let offset = code.wrapping_sub(self.least);
        let (word, bit) = (self.words.get(offset as usize / 64)?, 1 << (offset % 64));
        (word.bits & bit != 0).then(|| (word.first + (word.bits & (bit - 1)).count_ones()) as usize)
    }
}

impl Trie {
    /// What the table by code says of a trie of one level, if that is built and reaches so far.
    #[inline(always)]
    pub(crate) fn row_in_table(&self, code: usize) -> Option<Option<usize>> {
        let &[start, end] = self.by_code.get()?.get(code..)?.first_chunk()?;
        Some((start < end).then_some(start as usize))
    }

    /// The row number of `code` in a trie of one level. For one lookup it is cheaper than `index`.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn row_of_only(&self, code: u32) -> Option<usize> {
        if code as usize >= self.root().extent() {
            return None;
        }
        self.row_in_table(code as usize).unwrap_or_else(|| self.row_without_table(code))
    }

    #[inline(never)]
    fn row_without_table(&self, code: u32) -> Option<usize> {
        if self.rows <= FEW_KEYS { self.root().find(code) } else { self.index().find(code) }
    }

    rarely_called! {
        /// The span of a first-level key that the table by code does not cover.
        pub(super) fn span_without_table(&self, code: u32) -> (u32, u32) {
            let level = &self.levels[0];
            if level.keys.last().is_none_or(|&last| code > last) {
                return (0, 0);
            }
            let index = (level.keys.len() > FEW_KEYS)
                .then(|| self.layouts().sparse_index.get_or_init(|| SparseIndex::new(&level.keys)));
            let position = match index {
                Some(index) if !index.words.is_empty() => index.find(code),
                _ => level.keys.binary_search(&code).ok(),
            };
            position.map_or((0, 0), |position| level.span(position))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sparse_keys_are_found_at_their_positions() {
        for (count, gap) in [(5, 9_000), (300, 70), (300, 5_000)] {
            let keys = Vec::from_iter((0..count).map(|at| 50_000 + at / 3 * 3 * gap + at % 3));
            let trie = Trie::build(vec![keys.clone()], keys.len());
            for code in
                keys.iter().flat_map(|key| [key - 64, key - 1, *key, key + 1]).chain([0, !0])
            {
                assert_eq!(trie.index().find(code), keys.binary_search(&code).ok());
            }
        }
    }
}
