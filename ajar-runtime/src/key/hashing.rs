//! Finds the code of an integer or a string with one cache miss: short keys lie in the table itself.
//!
//! The hash is perfect. Keys fall into small buckets, and each bucket has a seed under which its keys
//! meet no others. So no branch waits for the slot, and the misses of successive lookups overlap.

use super::integer;
use castaway::cast;

/// The seed of a bucket that no other suits. Its keys are left to a search.
const UNPLACED: u8 = u8::MAX;
const VACANT: u32 = u32::MAX;

/// The most bytes that a digest holds whole.
const WHOLE: usize = 16;

/// Equal for equal keys, and only for those if they are no longer than `WHOLE`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, packed(4))]
pub(super) struct Digest {
    words: [u64; 2],
    length: u32,
}

#[inline]
fn mix(word: u64) -> u64 {
    (word ^ word >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl Digest {
    #[inline]
    pub fn of<T>(key: &T) -> Option<Self> {
        let of_bits = |bits: u128| Self { words: [bits as u64, (bits >> 64) as u64], length: 0 };
        let of_text = || cast!(key, &String).ok().map(|text| Self::of_text(text));
        integer::bits(key).map(of_bits).or_else(of_text)
    }

    /// A short text's first and last bytes overlap, and with its length they are all of it.
    #[inline]
    pub fn of_text(text: &str) -> Self {
        let bytes = text.as_bytes();
        let words = match bytes.first_chunk().zip(bytes.last_chunk()) {
            Some((&first, &last)) if bytes.len() <= WHOLE => [first, last].map(u64::from_le_bytes),
            Some((_, &last)) => {
                let words = bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
                [words.fold(0, |hash, word| mix(hash ^ word)), u64::from_le_bytes(last)]
            }
            None => [bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)), 0],
        };
        Self { words, length: bytes.len().min(WHOLE + 1) as u32 }
    }

    /// Mixed thrice, so that regular keys too give buckets of uneven size, which pack best.
    #[inline]
    pub fn hash(self) -> u64 {
        let Self { words: [low, high], length } = self;
        mix(mix(mix(low ^ u64::from(length)) ^ high))
    }
}

/// One of `0..places`, by the high bits.
#[inline]
fn place(hash: u64, places: usize) -> usize {
    ((u128::from(hash) * places as u128) >> 64) as usize
}

#[inline]
fn slot(hash: u64, seed: u8, slots: usize) -> usize {
    place(mix(hash ^ mix(seed.into())), slots)
}

/// Takes the slots of `hashes` under the first seed that finds them all free.
fn claim(hashes: impl Iterator<Item = u64> + Clone, taken: &mut [bool]) -> Option<u8> {
    let count = taken.len();
    (0..UNPLACED).find(|&seed| {
        let slots = hashes.clone().map(|hash| slot(hash, seed, count));
        let clash = slots.clone().position(|slot| std::mem::replace(&mut taken[slot], true));
        slots.take(clash.unwrap_or(0)).for_each(|slot| taken[slot] = false);
        clash.is_none()
    })
}

#[derive(Debug)]
pub(super) struct PerfectHash {
    seeds: Vec<u8>,
    slots: Vec<(Digest, u32)>,
}

impl PerfectHash {
    pub fn new<T>(keys: &[T]) -> Self {
        let digests = Vec::from_iter(keys.iter().map_while(Digest::of));
        let mut hashed = Vec::from_iter(digests.iter().map(|digest| digest.hash()).zip(0..));
        hashed.sort_unstable_by_key(|&(hash, _)| hash);
        let mut seeds = vec![0; keys.len() / 2 + 1];
        let mut slots = vec![(Digest::default(), VACANT); keys.len() + keys.len() / 4 + 8];
        let (mut taken, count) = (vec![false; slots.len()], seeds.len());
        let mut buckets =
            Vec::from_iter(hashed.chunk_by(|a, b| place(a.0, count) == place(b.0, count)));
        // Large buckets need the most room.
        buckets.sort_unstable_by_key(|bucket| std::cmp::Reverse(bucket.len()));
        for bucket in buckets {
            let seed = claim(bucket.iter().map(|&(hash, _)| hash), &mut taken);
            seeds[place(bucket[0].0, count)] = seed.unwrap_or(UNPLACED);
            let Some(seed) = seed else { continue };
            for &(hash, code) in bucket {
                slots[slot(hash, seed, taken.len())] = (digests[code as usize], code);
            }
        }
        Self { seeds, slots }
    }

    /// The key's code or that it has none, if the table can tell. `is_key` settles long keys.
    #[cfg_attr(optimized, inline(always))]
    pub fn find(&self, digest: Digest, is_key: impl Fn(u32) -> bool) -> Option<Option<u32>> {
        let hash = digest.hash();
        let seed = self.seeds[place(hash, self.seeds.len())];
        let (stored, code) = self.slots[slot(hash, seed, self.slots.len())];
        let matches = stored == digest && code != VACANT;
        let found = matches && (digest.length as usize <= WHOLE || is_key(code));
        (seed != UNPLACED).then_some(found.then_some(code))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Set;

    fn unplaced<T>(keys: impl Iterator<Item = T>) -> usize {
        PerfectHash::new(&Vec::from_iter(keys))
            .seeds
            .iter()
            .filter(|&&seed| seed == UNPLACED)
            .count()
    }

    #[test]
    fn regular_keys_all_get_slots() {
        for shift in (0..=108).step_by(4) {
            assert_eq!(unplaced((0..20_000_u128).map(|key| key << shift)), 0, "{shift}");
        }
        assert_eq!(unplaced((0..20_000).map(|key| format!("{key}"))), 0);
        assert_eq!(unplaced((0..20_000).map(|key| format!("node {key}"))), 0);
        assert_eq!(unplaced((0..20_000).map(|key| format!("the node numbered {key}."))), 0);
    }

    #[test]
    fn keys_with_one_hash_are_found_by_search() {
        let colliding = |low: u64| u128::from(mix(low)) << 64 | u128::from(low);
        assert_eq!(unplaced((0..100).map(colliding)), 1);
        let kept: Set<_> = (0..100).step_by(2).map(|low| (colliding(low),)).collect();
        assert!((0..100).all(|low| kept.contains(&(colliding(low),)) == (low % 2 == 0)));
    }

    #[test]
    fn texts_that_differ_in_one_byte_or_in_length_are_told_apart() {
        let text = |length: usize, odd: usize| -> (String,) {
            ((0..length).map(|at| if at == odd { 'a' } else { '\0' }).collect(),)
        };
        let all = (0..40).flat_map(|length| (0..=length).map(move |odd| (length, odd)));
        let is_kept = |&(length, odd): &(usize, usize)| (length + odd) % 3 > 0;
        let kept: Set<_> =
            all.clone().filter(is_kept).map(|(length, odd)| text(length, odd)).collect();
        for shape in all {
            assert_eq!(kept.contains(&text(shape.0, shape.1)), is_kept(&shape), "{shape:?}");
        }
    }

    #[test]
    fn all_bits_of_wide_integers_count() {
        let kept: Set<_> = (-500_i128..500).step_by(2).map(|high| (high << 64,)).collect();
        assert!((-500_i128..500).all(|high| kept.contains(&(high << 64,)) == (high % 2 == 0)));
    }
}
