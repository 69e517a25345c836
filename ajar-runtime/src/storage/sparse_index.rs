//! Finds the keys of a first level that is too sparse for a table by code, in a bitmap.

use super::Trie;
use crate::key::RankedBits;
use crate::platform::rarely_called;

/// So many keys are searched sooner than a bitmap is made.
const FEW_KEYS: usize = 24;

/// From so many keys on, a table by code outgrows the cache.
const MANY_KEYS: usize = 1 << 16;

const MOST_WORDS_PER_KEY: usize = 16;

impl Trie {
    /// For a long vector with many gaps that has no table by code yet. The bitmap is a sixteenth of
    /// that table, and so is much sooner made.
    pub(crate) fn bitmap_for_lookups(&self) -> Option<&RankedBits> {
        let suits = self.levels.len() == 1
            && self.rows >= MANY_KEYS
            && self.root().extent() > 2 * self.rows;
        (suits && self.by_code.get().is_none()).then(|| self.first_keys_as_bits())?
    }

    /// `None` where even a bitmap would be mostly empty.
    fn first_keys_as_bits(&self) -> Option<&RankedBits> {
        let build = || RankedBits::new(&self.levels[0].keys, MOST_WORDS_PER_KEY);
        self.layouts().sparse_index.get_or_init(build).as_ref()
    }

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
            let position = match (level.keys.len() > FEW_KEYS).then(|| self.first_keys_as_bits()) {
                Some(Some(bits)) => bits.find(code),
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
