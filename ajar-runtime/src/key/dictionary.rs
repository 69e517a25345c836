//! The sorted distinct keys of a column that is not compact. A key's code is its rank.

use super::Key;
use super::hashing::{Digest, PerfectHash};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Lower numbers name the spaces of direct codes.
static NEXT_SPACE: AtomicU64 = AtomicU64::new(64);

#[derive(Debug)]
pub struct Dictionary<T> {
    pub(super) keys: Vec<T>,
    /// Dictionaries with one space have equal keys, so their codes can be joined as they are.
    space: AtomicU64,
    /// The last space found to differ, which spares comparing the keys again.
    unlike: AtomicU64,
    /// Built on the first lookup.
    table: OnceLock<PerfectHash>,
}

impl<T: Key> Dictionary<T> {
    /// The dictionary of `column`, and the column's codes.
    pub(super) fn encode(column: Vec<T>) -> (Self, Vec<u32>) {
        let mut codes = vec![0; column.len()];
        let mut rows: Vec<(T, u32)> = column.into_iter().zip(0..).collect();
        rows.sort_unstable_by(|left, right| left.0.cmp(&right.0));
        let mut keys: Vec<T> = Vec::new();
        for (key, row) in rows {
            if keys.last().is_none_or(|last| last.cmp(&key).is_ne()) {
                keys.push(key);
            }
            codes[row as usize] = keys.len() as u32 - 1;
        }
        keys.shrink_to_fit();
        let space = AtomicU64::new(NEXT_SPACE.fetch_add(1, Relaxed));
        (Self { keys, space, unlike: AtomicU64::new(0), table: OnceLock::new() }, codes)
    }

    #[inline]
    pub(super) fn space(&self) -> u64 {
        self.space.load(Relaxed)
    }

    /// Whether codes mean the same in both. Equal dictionaries settle on the older space.
    #[inline]
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        let (mine, theirs) = (self.space(), other.space());
        if mine == theirs {
            return true;
        }
        if self.keys.len() != other.keys.len() || self.unlike.load(Relaxed) == theirs {
            return false;
        }
        let equal = self.keys.iter().zip(&other.keys).all(|(a, b)| a.cmp(b).is_eq());
        if equal {
            self.space.fetch_min(theirs, Relaxed);
            other.space.fetch_min(mine, Relaxed);
        } else {
            self.unlike.store(theirs, Relaxed);
        }
        equal
    }

    #[inline]
    pub(super) fn code(&self, key: &T) -> Option<u32> {
        self.find(Digest::of(key), |stored| stored.cmp(key))
    }

    /// Looks up a key by its digest, if its type has one, and its order among the stored keys.
    #[inline(always)]
    pub(super) fn find(
        &self,
        digest: Option<Digest>,
        compare: impl Fn(&T) -> std::cmp::Ordering,
    ) -> Option<u32> {
        let is_key = |code: u32| compare(&self.keys[code as usize]).is_eq();
        let table = || self.table.get_or_init(|| PerfectHash::new(&self.keys));
        digest
            .and_then(|digest| table().find(digest, is_key))
            .unwrap_or_else(|| self.search(&compare))
    }

    #[inline(never)]
    fn search(&self, compare: impl Fn(&T) -> std::cmp::Ordering) -> Option<u32> {
        self.keys.binary_search_by(compare).ok().map(|code| code as u32)
    }
}
