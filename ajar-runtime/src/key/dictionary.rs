//! The sorted distinct keys of a column that is not compact. A key's code is its rank.

use super::{Key, integer};
use castaway::cast;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Lower numbers name the spaces of direct codes.
static NEXT_SPACE: AtomicU64 = AtomicU64::new(64);

/// A lookup tries this many slots and then searches, so colliding keys cost a logarithm at most.
const PROBES: usize = 8;
const VACANT: u32 = u32::MAX;

#[derive(Debug)]
pub struct Dictionary<T> {
    pub(super) keys: Vec<T>,
    /// Dictionaries with one space have equal keys, so their codes can be joined as they are.
    space: AtomicU64,
    /// The last space found to differ, which spares comparing the keys again.
    unlike: AtomicU64,
    /// Codes by hash, built on the first lookup.
    slots: OnceLock<Vec<u32>>,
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
        (Self { keys, space, unlike: AtomicU64::new(0), slots: OnceLock::new() }, codes)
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

    pub(super) fn code(&self, key: &T) -> Option<u32> {
        self.find(hash(key), |stored| stored.cmp(key))
    }

    /// Looks up a key by its hash, if its type has one, and its order among the stored keys.
    #[inline]
    pub(super) fn find(
        &self,
        hash: Option<u64>,
        compare: impl Fn(&T) -> std::cmp::Ordering,
    ) -> Option<u32> {
        if let Some(hash) = hash {
            let slots = self.slots.get_or_init(|| self.hash_table());
            for &code in &slots[home(hash, slots.len())..][..PROBES] {
                if code == VACANT {
                    return None;
                }
                if compare(&self.keys[code as usize]).is_eq() {
                    return Some(code);
                }
            }
        }
        self.keys.binary_search_by(compare).ok().map(|code| code as u32)
    }

    fn hash_table(&self) -> Vec<u32> {
        let mut slots = vec![VACANT; 4 * self.keys.len() + PROBES];
        for (key, code) in self.keys.iter().zip(0..) {
            let home = home(hash(key).unwrap_or(0), slots.len());
            if let Some(slot) = slots[home..][..PROBES].iter_mut().find(|slot| **slot == VACANT) {
                *slot = code;
            }
        }
        slots
    }
}

#[inline]
fn home(hash: u64, slots: usize) -> usize {
    ((u128::from(hash) * (slots - PROBES) as u128) >> 64) as usize
}

#[inline]
fn mix(word: u64) -> u64 {
    (word ^ word >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

#[inline]
fn hash<T>(key: &T) -> Option<u64> {
    integer::bits(key).map(mix).or_else(|| cast!(key, &String).ok().map(|text| hash_text(text)))
}

#[inline]
pub(super) fn hash_text(text: &str) -> u64 {
    let (words, rest) = text.as_bytes().as_chunks();
    let tail = rest.iter().fold(1, |tail, &byte| tail << 8 | u64::from(byte));
    words.iter().fold(mix(tail), |hash, &word| mix(hash ^ u64::from_le_bytes(word)))
}
