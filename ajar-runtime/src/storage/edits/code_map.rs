//! A map from codes to numbers that is an array where its codes are dense, and hashed elsewhere.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

const VACANT: u32 = u32::MAX;

/// The array covers a code if that leaves it this many cells for each entry, or up to twice as many.
const CELLS_PER_ENTRY: usize = 16;

#[derive(Default)]
struct CodeHasher(u64);

impl Hasher for CodeHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u32(byte.into()));
    }

    #[inline]
    fn write_u32(&mut self, code: u32) {
        let product = (self.0 ^ u64::from(code)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        self.0 = product ^ product >> 32;
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

/// No value is `u32::MAX`.
#[derive(Debug, Default)]
pub(super) struct CodeMap {
    array: Vec<u32>,
    /// The codes past the array's end.
    hashed: HashMap<u32, u32, BuildHasherDefault<CodeHasher>>,
    len: usize,
    /// The greatest length so far, which the memory follows.
    peak: usize,
}

impl CodeMap {
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether most of its memory is for entries that are gone.
    pub fn is_wasteful(&self) -> bool {
        4 * self.len < self.peak
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn get(&self, code: u32) -> Option<u32> {
        match self.array.get(code as usize) {
            Some(&value) => (value != VACANT).then_some(value),
            None => self.hashed.get(&code).copied(),
        }
    }

    /// Adds a code that the map lacks.
    #[inline]
    pub fn insert(&mut self, code: u32, value: u32) {
        self.len += 1;
        self.peak = self.peak.max(self.len);
        if (self.array.len()..CELLS_PER_ENTRY * self.len).contains(&(code as usize)) {
            self.cover(code);
        }
        match self.array.get_mut(code as usize) {
            Some(cell) => *cell = value,
            None => _ = self.hashed.insert(code, value),
        }
    }

    #[cold]
    fn cover(&mut self, code: u32) {
        self.array.resize((code as usize + 1).next_power_of_two(), VACANT);
        let array = &mut self.array;
        self.hashed.retain(|&code, value| {
            array.get_mut(code as usize).map(|cell| *cell = *value).is_none()
        });
    }

    /// Removes a code that the map has.
    #[inline]
    pub fn remove(&mut self, code: u32) {
        self.len -= 1;
        match self.array.get_mut(code as usize) {
            Some(cell) => *cell = VACANT,
            None => _ = self.hashed.remove(&code),
        }
    }

    /// The entries by ascending code.
    pub fn sorted(&self) -> Vec<(u32, u32)> {
        let mut entries = Vec::with_capacity(self.len);
        entries.extend((0..).zip(self.array.iter().copied()).filter(|entry| entry.1 != VACANT));
        let in_order = entries.len();
        entries.extend(self.hashed.iter().map(|(&code, &value)| (code, value)));
        entries[in_order..].sort_unstable_by_key(|entry| entry.0);
        entries
    }
}

impl FromIterator<(u32, u32)> for CodeMap {
    fn from_iter<I: IntoIterator<Item = (u32, u32)>>(entries: I) -> Self {
        let mut map = Self::default();
        entries.into_iter().for_each(|(code, value)| map.insert(code, value));
        map
    }
}
