//! The sorted distinct keys of a column that is not compact. A key's code is its rank.

use super::hashing::{Digest, PerfectHash};
use super::{Key, RankedBits, integer};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// Lower numbers name the spaces of direct codes.
static NEXT_SPACE: AtomicU64 = AtomicU64::new(64);

/// A bitmap with so many words for each key is about as large as a hash table.
const MOST_WORDS_PER_KEY: usize = 2;

#[derive(Debug)]
enum Table {
    /// For integers that lie close together: how far each is above the least.
    Distances(RankedBits),
    Hashed(PerfectHash),
}

impl Table {
    fn new<T: Ord>(keys: &[T]) -> Self {
        let distances = || Vec::from_iter(keys.iter().filter_map(|key| distance(&keys[0], key)));
        let bits = suits_bitmap(keys).then(|| RankedBits::new(&distances(), MOST_WORDS_PER_KEY));
        bits.flatten().map_or_else(|| Self::Hashed(PerfectHash::new(keys)), Self::Distances)
    }
}

fn suits_bitmap<T: Ord>(keys: &[T]) -> bool {
    let span = keys.first().zip(keys.last()).and_then(|(least, most)| distance(least, most));
    span.is_some_and(|span| span as usize / 64 < MOST_WORDS_PER_KEY * keys.len())
}

/// `key - least`, for integers that are near enough.
#[cfg_attr(optimized, inline(always))]
fn distance<T: Ord>(least: &T, key: &T) -> Option<u32> {
    let difference = integer::bits(key)?.wrapping_sub(integer::bits(least)?);
    u32::try_from(difference).ok().filter(|_| least <= key)
}

#[derive(Debug)]
pub struct Dictionary<T> {
    /// Columns with one code space may hold the same list.
    pub(super) keys: Arc<Vec<T>>,
    /// Dictionaries with one space have equal keys, so their codes can be joined as they are.
    space: AtomicU64,
    /// The last space found to differ, which spares comparing the keys again.
    unlike: AtomicU64,
    table: OnceLock<Table>,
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

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn code(&self, key: &T) -> Option<u32> {
        match self.ranks_in_bitmap(key) {
            Some(ranks) => (!ranks.is_empty()).then_some(ranks.start),
            None => self.code_by_hash(key),
        }
    }

    #[inline]
    fn code_by_hash(&self, key: &T) -> Option<u32> {
        self.find(Digest::of(key), |stored| stored.cmp(key))
    }

    /// The codes, none or one, that equal `key`, if there is a bitmap that can tell.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn ranks_in_bitmap(&self, key: &T) -> Option<Range<u32>> {
        integer::bits(key)?;
        let Table::Distances(bits) = self.table.get()? else { return None };
        bits.ranks(distance(self.keys.first()?, key)?)
    }

    /// Looks up a key by its digest, if its type has one, and its order among the stored keys.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn find(
        &self,
        digest: Option<Digest>,
        compare: impl Fn(&T) -> std::cmp::Ordering,
    ) -> Option<u32> {
        let is_key = |code: u32| compare(&self.keys[code as usize]).is_eq();
        let table = || match self.table.get().or_else(|| self.table_if_due())? {
            Table::Hashed(table) => Some(table),
            Table::Distances(_) => None,
        };
        digest
            .and_then(|digest| table()?.find(digest, is_key))
            .unwrap_or_else(|| self.search(&compare))
    }

    #[cold]
    fn table_if_due(&self) -> Option<&Table> {
        let Some(left) = self.searches.load(Relaxed).checked_sub(1) else {
            return Some(self.table.get_or_init(|| Table::new(&self.keys)));
        };
        self.searches.store(left, Relaxed);
        None
    }

    /// The codes, none or one, that equal `key`. Those before the range are less.
    #[inline]
    pub(super) fn ranks(&self, key: &T) -> Range<u32> {
        if self.table.get().is_none() && suits_bitmap(&self.keys) {
            self.table_if_due();
        }
        self.ranks_in_bitmap(key).unwrap_or_else(|| match self.keys.binary_search(key) {
            Ok(code) => code as u32..code as u32 + 1,
            Err(code) => code as u32..code as u32,
        })
    }

    #[inline(never)]
    fn search(&self, compare: impl Fn(&T) -> std::cmp::Ordering) -> Option<u32> {
        self.keys.binary_search_by(compare).ok().map(|code| code as u32)
    }
}
