//! Complete levels, as in a dense matrix: every row of a trie's last level has the same keys.
//!
//! Such a level stores the keys of one row only, which all its rows share. The annotations then form
//! a plain row-major array, which is what the dense kernels ask for.

use super::{Level, Row, Trie};
use std::ops::Range;

/// Whether two rows have the same keys. Consecutive keys need not be compared one by one.
#[inline(always)]
pub(crate) fn same_keys(left: &[u32], right: &[u32]) -> bool {
    let ends = |keys: &[u32]| (keys.len(), keys.first().copied(), keys.last().copied());
    ends(left) == ends(right) && (Row { keys: left, first: 0 }.is_contiguous() || left == right)
}

impl Trie {
    /// The keys of every row of the last level, if they are the same in all.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn complete_keys(&self) -> Option<&[u32]> {
        match &self.levels[..] {
            [only] if self.rows > 0 => Some(&only.keys),
            [.., last] if self.is_complete => Some(&last.keys),
            _ => None,
        }
    }

    /// Where a row of `level` starts among the level's stored keys, as a mask for its position.
    #[inline(always)]
    pub(super) fn key_mask(&self, level: usize) -> u32 {
        if self.is_complete && level + 1 == self.levels.len() { 0 } else { u32::MAX }
    }

    /// Makes the last level complete, if it can be.
    #[inline]
    pub(crate) fn drop_repeated_keys(&mut self) {
        let [.., parents, leaves] = &mut self.levels[..] else { return };
        let Some(width) = parents.starts.get(1).map(|&end| end as usize) else { return };
        if self.is_complete || width.checked_mul(parents.keys.len()) != Some(self.rows) {
            return;
        }
        let mut spans = parents.starts.windows(2).map(|span| span[0] as usize..span[1] as usize);
        if spans.all(|span| same_keys(&leaves.keys[span], &leaves.keys[..width])) {
            leaves.keys.to_mut().truncate(width);
            self.is_complete = true;
        }
    }

    /// The keys at the `positions` of the last level, in pieces.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn leaf_keys(&self, mut positions: Range<usize>) -> impl Iterator<Item = &[u32]> {
        let keys = &self.levels[self.levels.len() - 1].keys;
        std::iter::from_fn(move || {
            (!positions.is_empty()).then(|| {
                let from =
                    if self.is_complete { positions.start % keys.len() } else { positions.start };
                let piece = &keys[from..keys.len().min(from + positions.len())];
                positions.start += piece.len();
                piece
            })
        })
    }

    /// A key for each row.
    pub(super) fn listed_leaves(&self) -> Vec<u32> {
        let keys = &self.levels[self.levels.len() - 1].keys;
        if self.is_complete { keys.repeat(self.rows / keys.len()) } else { keys.to_vec() }
    }

    /// A copy of the levels, with a key for each position.
    pub(crate) fn listed_levels(&self) -> Vec<Level> {
        let copy = |level: &Level| Level { keys: level.keys.clone(), starts: level.starts.clone() };
        let mut levels = Vec::from_iter(self.levels.iter().map(copy));
        if self.is_complete {
            levels[self.levels.len() - 1].keys = self.listed_leaves().into();
        }
        levels
    }
}
