//! Gives the keys of a trie other codes.

use super::sort_distinct;
use crate::storage::Trie;

impl Trie {
    /// The codes of `level`, ascending and each once.
    pub(crate) fn distinct_codes(&self, level: usize) -> Vec<u32> {
        let mut codes = self.levels[level].keys.to_vec();
        // New keys have codes far above the rest, which would keep all of them from the bitmap.
        let mut new = Vec::from_iter(codes.extract_if(.., |code| *code >= crate::key::FIRST_NEW));
        let mut bits = Vec::new();
        sort_distinct(&mut codes, &mut bits);
        sort_distinct(&mut new, &mut bits);
        codes.extend(new);
        codes
    }

    /// Replaces each of the ascending `old` codes of `level` by the one at its place in `new`. The
    /// trie must have nothing cached, and is out of order afterwards unless `new` ascends.
    pub(crate) fn replace_codes(&mut self, level: usize, old: &[u32], new: &[u32]) {
        let keys = self.levels[level].keys.to_mut();
        let compact = old.partition_point(|&code| (code as usize) < 8 * keys.len());
        let mut by_code = vec![0; old[..compact].last().map_or(0, |&most| most as usize + 1)];
        old[..compact].iter().zip(new).for_each(|(&old, &new)| by_code[old as usize] = new);
        for key in keys {
            let search = || new[compact + old[compact..].partition_point(|code| code < key)];
            *key = by_code.get(*key as usize).copied().unwrap_or_else(search);
        }
    }
}
