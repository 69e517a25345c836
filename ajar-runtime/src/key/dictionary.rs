//! The sorted distinct keys of a column that is not compact. A key's code is its rank.

use super::Key;
use super::hashing::{Digest, PerfectHash};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// Lower numbers name the spaces of direct codes.
static NEXT_SPACE: AtomicU64 = AtomicU64::new(64);

#[derive(Debug)]
pub struct Dictionary<T> {
    /// Columns with one code space may hold the same list.
    pub(super) keys: Arc<Vec<T>>,
    /// Dictionaries with one space have equal keys, so their codes can be joined as they are.
    space: AtomicU64,
    /// The last space found to differ, which spares comparing the keys again.
    unlike: AtomicU64,
    table: OnceLock<PerfectHash>,
    /// How many more lookups are to search before one builds the table.
    searches: AtomicUsize,
}

impl<T: Key> Dictionary<T> {
    /// A dictionary that `is_fleeting` builds its table only once searches have cost as much.
    pub(super) fn new(keys: Arc<Vec<T>>, is_fleeting: bool) -> Self {
        let space = AtomicU64::new(NEXT_SPACE.fetch_add(1, Relaxed));
        let searches = AtomicUsize::new(if is_fleeting { keys.len() + 16 } else { 0 });
        Self { keys, space, unlike: AtomicU64::new(0), table: OnceLock::new(), searches }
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
        let equal = Arc::ptr_eq(&self.keys, &other.keys)
            || self.keys.iter().zip(&*other.keys).all(|(a, b)| a.cmp(b).is_eq());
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
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn find(
        &self,
        digest: Option<Digest>,
        compare: impl Fn(&T) -> std::cmp::Ordering,
    ) -> Option<u32> {
        let is_key = |code: u32| compare(&self.keys[code as usize]).is_eq();
        let table = || self.table.get().or_else(|| self.table_if_due());
        digest
            .and_then(|digest| table()?.find(digest, is_key))
            .unwrap_or_else(|| self.search(&compare))
    }

    #[cold]
    fn table_if_due(&self) -> Option<&PerfectHash> {
        let Some(left) = self.searches.load(Relaxed).checked_sub(1) else {
            return Some(self.table.get_or_init(|| PerfectHash::new(&self.keys)));
        };
        self.searches.store(left, Relaxed);
        None
    }

    #[inline(never)]
    fn search(&self, compare: impl Fn(&T) -> std::cmp::Ordering) -> Option<u32> {
        self.keys.binary_search_by(compare).ok().map(|code| code as u32)
    }
}
